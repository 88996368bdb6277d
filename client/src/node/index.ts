import { mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { QueuedReport, ReportQueue } from '../queue.js';

/**
 * A queue on disk. `path` is a folder with one file for each report, which appears whole or not at all. So it survives
 * `kill -9`, and several processes may share it.
 */
export function fileQueue(path: string): ReportQueue {
  const folder = resolve(path);
  const fileNames = new Map<string, string>();
  let lastOrder = 0;
  let lastWrite: Promise<unknown> = Promise.resolve();

  async function write(name: string, text: string): Promise<void> {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const draft = join(folder, `${name}.draft`);
    await synced(draft, 'w', text);
    await rename(draft, join(folder, name));
    // Windows cannot open a folder, and needs no such step.
    if (process.platform !== 'win32') await synced(folder, 'r');
  }

  async function read(name: string): Promise<QueuedReport | undefined> {
    const text = await readFile(join(folder, name), 'utf8').catch(unlessMissing);
    if (text === undefined) return undefined;
    try {
      const entry = JSON.parse(text) as QueuedReport;
      if (typeof entry.report !== 'object') throw new Error('Not a report');
      fileNames.set(entry.id, name);
      return entry;
    } catch {
      // It is kept for a person to look at, and holds up no other.
      await rename(join(folder, name), join(folder, `${name}.unreadable`)).catch(unlessMissing);
      return undefined;
    }
  }

  return {
    add(entry) {
      lastOrder = Math.max(lastOrder + 1, Date.now() * 1000);
      const name = `${lastOrder}-${entry.id}.json`;
      // In turn, so that a burst of reports cannot use up the process's open files.
      const writing = lastWrite.then(() => write(name, JSON.stringify(entry)));
      lastWrite = writing.catch(() => undefined);
      return writing;
    },
    async peek(limit) {
      const names = ((await readdir(folder).catch(unlessMissing)) ?? []).filter((name) => /^\d+-.*\.json$/.test(name));
      const entries: QueuedReport[] = [];
      for (const name of names.sort()) {
        const entry = await read(name);
        if (entry && entries.push(entry) === limit) break;
      }
      return entries;
    },
    async remove(ids) {
      for (const id of ids) {
        const name = fileNames.get(id);
        if (name) await rm(join(folder, name), { force: true });
        fileNames.delete(id);
      }
    },
  };
}

async function synced(path: string, mode: 'w' | 'r', text?: string): Promise<void> {
  const file = await open(path, mode, 0o600);
  try {
    if (text !== undefined) await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code === 'ENOENT') return undefined;
  throw error;
}
