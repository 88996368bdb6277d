import { createWriteStream } from 'node:fs';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';

/**
 * A file is replaced only by the whole content, once that is on disk. A pipe or a device cannot be replaced, and is
 * written to. `mode` is for a new file.
 */
export async function saveFile(content: AsyncIterable<Buffer | string>, path: string, mode?: number): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return pipeline(content, createWriteStream(path));
  const target = existing ? await realpath(path) : path;
  const draft = `${target}.${process.pid}.part`;
  try {
    const file = await open(draft, 'w', existing?.mode ?? mode);
    await pipeline(content, file.createWriteStream({ flush: true }));
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}
