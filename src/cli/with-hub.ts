import type { Hub } from '../hub.js';
import { Config } from '../platform/config/config.js';
import { readEnvironment } from '../platform/config/env-file.js';
import { Logger } from '../platform/logger.js';

export function readConfig(): Config {
  return new Config(readEnvironment());
}

/** A command logs only what goes wrong, and to standard error, which leaves standard output to its result. */
export async function withHub(
  config: Config,
  work: (hub: Hub) => Promise<void>,
  logStream: 'stdout' | 'stderr' = 'stderr',
): Promise<void> {
  // Loaded only now, so that --help and a wrong setting answer at once.
  const { Hub } = await import('../hub.js');
  const { LOG_LEVEL: level } = config.settings;
  const hub = await Hub.open(
    config,
    new Logger(logStream === 'stderr' && level === 'info' ? 'warn' : level, logStream),
  );
  try {
    await work(hub);
  } finally {
    await hub.close();
  }
}
