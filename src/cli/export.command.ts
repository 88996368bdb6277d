import { pipeline } from 'node:stream/promises';
import { Argument, Option, type Command } from 'commander';
import { messageOf, SetupError } from '../platform/errors.js';
import { validate } from '../platform/http/validate.js';
import { FORMATS, REPORT_NAMES, reportQuery, type Format, type ReportName } from '../reports/reports.dto.js';
import { saveFile } from './save-file.js';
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
          await (output === undefined ? pipeline(content, process.stdout, { end: false }) : saveFile(content, output));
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
