import type { Hub } from '../hub.js';
import { Config } from '../platform/config/config.js';
import { readEnvironment } from '../platform/config/env-file.js';
import { Logger } from '../platform/logger.js';

export function readConfig(): Config {
  return new Config(readEnvironment());
}

/** A command's logs go to standard error, which leaves standard output to its result. */
export async function withHub(
  config: Config,
  work: (hub: Hub) => Promise<void>,
  logStream: 'stdout' | 'stderr' = 'stderr',
): Promise<void> {
  // Loaded only now, so that --help and a wrong setting answer at once.
  const { Hub } = await import('../hub.js');
  const hub = await Hub.open(config, new Logger(config.settings.LOG_LEVEL, logStream));
  try {
    await work(hub);
  } finally {
    await hub.close();
  }
}
