import { resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { readCatalogFile } from '../catalog/catalog-file.js';
import type { Hub } from '../hub.js';
import { formatScaled } from '../platform/money/decimal.js';
import { SetupError } from '../platform/errors.js';
import { MICROS_SCALE } from '../platform/money/micros.js';
import { quoted } from '../platform/text.js';
import type { CustomerFile } from '../portability/file/customer-file.js';
import { FIELDS, type HeaderRules } from '../portability/file/headers.js';
import type { ImportOptions } from '../portability/import/importer.js';
import type { Tally } from '../portability/import/tally.js';
import { audited } from './audited.js';
import { readConfig, withHub } from './with-hub.js';

const PROGRESS_EVERY_MS = 1000;

interface Options {
  dryRun?: boolean;
  skipFaults?: boolean;
  stripePlans: 'give' | 'skip';
  decimal?: 'point' | 'comma';
  encoding?: string;
  column?: HeaderRules['columns'];
}

export function addImportCommand(program: Command): void {
  program
    .command('import <file>')
    .description('bring in existing customers from CSV or JSON Lines; the exit status is 1 if any row has a fault')
    .option('--dry-run', 'check the file and show what would change, without writing')
    .option('--skip-faults', 'import the sound rows even if others have faults')
    .addOption(
      new Option('--stripe-plans <choice>', 'whether a row with a Stripe customer is given its plan')
        .choices(['give', 'skip'])
        .default('give'),
    )
    .addOption(new Option('--decimal <mark>', 'the decimal mark of the balances').choices(['point', 'comma']))
    .option('--encoding <name>', 'the code page of a file that is not Unicode, such as windows-1252')
    .option('--column <field=header>', `which column holds one of ${FIELDS.join(', ')}; repeatable`, addColumn)
    .action((path: string, options: Options) => withHub(readConfig(), (hub) => run(hub, path, options)));
}

function addColumn(choice: string, columns: Options['column']): Options['column'] {
  const [name = '', ...header] = choice.split('=');
  const field = FIELDS.find((known) => known.toLowerCase() === name.toLowerCase().replace(/[\s_-]/g, ''));
  if (!field || header.length === 0) throw new InvalidArgumentError(`Write FIELD=HEADER, with ${FIELDS.join(', ')}.`);
  return { ...columns, [field]: header.join('=') };
}

async function run(hub: Hub, path: string, options: Options): Promise<void> {
  const { Catalogs } = await import('../catalog/catalogs.js');
  const { Importer } = await import('../portability/import/importer.js');
  const { openCustomerFile } = await import('../portability/file/customer-file.js');
  const catalogs = hub.get(Catalogs);
  if (catalogs.isEmpty) {
    if (options.dryRun) throw new SetupError('No catalog is stored yet. Run "billing-hub catalog apply" first.');
    await catalogs.apply(readCatalogFile(hub.config));
  }
  const { currency } = catalogs.current;
  const decimal = options.decimal && ({ point: '.', comma: ',' } as const)[options.decimal];
  const file = await openCustomerFile(path, { currency, decimal, encoding: options.encoding, columns: options.column });
  for (const [header, field] of file.headers) console.log(`Column ${quoted(header)}: ${field ?? 'ignored'}`);

  const importer = hub.get(Importer);
  const phase = (verb: string): ImportOptions => ({
    givesStripePlans: options.stripePlans === 'give',
    onProgress: progressOf(verb, file),
  });
  const checked = await importer.check(file, phase('Checked'));
  const writes = !options.dryRun && (checked.faults.size === 0 || options.skipFaults === true);
  const input = { file: resolve(path), rows: file.rowCount, ...options };
  const tally = writes
    ? await audited(hub, 'import', input, () => importer.write(file, checked, phase('Imported')))
    : checked;
  print(tally, file, currency);
  if (writes) console.log(tally.faults.size > 0 ? 'The rows without a fault are imported.' : 'Imported.');
  else if (options.dryRun) console.log('This was a dry run, and nothing was written.');
  else console.log('Nothing was written. Correct the rows, or add --skip-faults to import the others.');
  if (tally.faults.size > 0) process.exitCode = 1;
}

function progressOf(verb: string, { rowCount }: CustomerFile): (done: number) => void {
  let shownAtMs = -Infinity;
  return (done) => {
    if (done < rowCount && performance.now() - shownAtMs < PROGRESS_EVERY_MS) return;
    shownAtMs = performance.now();
    console.error(`${verb} ${done} of ${rowCount} rows (${Math.floor((done * 100) / rowCount)}%)`);
  };
}

function print(tally: Tally, { rowCount }: CustomerFile, currency: string): void {
  for (const [row, faults] of [...tally.faults].sort(([a], [b]) => a - b)) {
    for (const fault of faults) console.log(`Row ${row}: ${fault}.`);
  }
  const { newUsers, updatedUsers, links, plans, balances, creditMicros, debtMicros, unchanged } = tally.totals();
  const amount = (micros: bigint): string => `${formatScaled(micros, MICROS_SCALE)} ${currency.toUpperCase()}`;
  console.log(`Rows: ${rowCount}. With a fault: ${tally.faults.size}. With nothing to change: ${unchanged}.`);
  console.log(`New users: ${newUsers}. Updated users: ${updatedUsers}. Stripe customers: ${links}. Plans: ${plans}.`);
  console.log(
    `Opening balances: ${balances}, with ${amount(creditMicros)} of credits and ${amount(debtMicros)} of debt.`,
  );
}
