import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Argument, Option, type Command } from 'commander';
import { messageOf, SetupError } from '../platform/errors.js';
import { validate } from '../platform/http/validate.js';
import { FORMATS, REPORT_NAMES, reportQuery, type Format, type ReportName } from '../reports/reports.dto.js';
import { readConfig, withHub } from './with-hub.js';

interface ExportOptions {
  month?: string;
  format?: Format;
  output?: string;
}

export function addExportCommand(program: Command): void {
  program
    .command('export')
    .description("write a month's finance report")
    .addArgument(new Argument('<report>').choices(REPORT_NAMES))
    .option('--month <YYYY-MM>', 'in UTC; the present one if left out')
    .addOption(new Option('--format <format>', 'csv, unless the file ends in .json').choices(FORMATS))
    .option('--output <file>', 'in place of standard output')
    .action((report: ReportName, { month, format, output }: ExportOptions) => {
      const query = validate(reportQuery, {
        month,
        format: format ?? (/\.json$/i.test(output ?? '') ? 'json' : 'csv'),
      });
      return withHub(readConfig(), async (hub) => {
        const { Reports } = await import('../reports/reports.js');
        const { content } = await hub.get(Reports).open(report, query);
        try {
          await (output === undefined ? pipeline(content, process.stdout, { end: false }) : save(content, output));
        } catch (error) {
          // A reader such as `head` has seen enough.
          if ((error as NodeJS.ErrnoException).code === 'EPIPE') return;
          throw new SetupError(`The report could not be written to ${output ?? 'the output'}: ${messageOf(error)}`);
        } finally {
          content.destroy();
        }
      });
    });
}

/** A file is replaced only by a whole report. A pipe or a device cannot be replaced, and is written to. */
async function save(content: Readable, path: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return pipeline(content, createWriteStream(path));
  const target = existing ? await realpath(path) : path;
  const draft = `${target}.${process.pid}.part`;
  try {
    await pipeline(content, createWriteStream(draft, { mode: existing?.mode }));
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}
