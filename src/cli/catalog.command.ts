import { writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import type { CatalogDiff } from '../catalog/catalog-diff.js';
import { lacksCatalogFile, readCatalogAt, readCatalogFile, type CatalogFile } from '../catalog/catalog-file.js';
import { catalogTypes } from '../catalog/catalog-types.js';
import { messageOf, SetupError } from '../platform/errors.js';
import type { PublishingStep } from '../subscriptions/versions/publishing-steps.js';
import type { MigrationAnswer } from '../subscriptions/versions/versions.dto.js';
import { audited } from './audited.js';
import { readConfig, withHub } from './with-hub.js';

const FILE = ['[file]', 'the catalog; if left out, the one that CATALOG names, or catalog.yaml'] as const;
const LONGEST_SHOWN_VALUE = 100;

export function addCatalogCommands(program: Command): void {
  const catalog = program.command('catalog').description('check, compare and apply a catalog file');
  catalog
    .command('check')
    .description('validate the file, without a database')
    .argument(...FILE)
    .action((path?: string) => {
      const { content, path: found } = read(path);
      const counts = (['products', 'plans', 'meters'] as const).map(
        (part) => `${part}: ${Object.keys(content[part]).length}`,
      );
      console.log(`${found} is valid (${counts.join(', ')}).`);
    });
  catalog
    .command('types')
    .description("print the catalog's names as TypeScript types for billing-hub-client")
    .argument(...FILE)
    .option('--output <file>', 'write them to this file')
    .action((path: string | undefined, { output }: { output?: string }) => {
      const types = catalogTypes(read(path).content);
      try {
        if (output) writeFileSync(output, types);
        else process.stdout.write(types);
      } catch (error) {
        throw new SetupError(`Cannot write ${output}: ${messageOf(error)}`);
      }
    });
  catalog
    .command('diff')
    .description('show what applying the file would change')
    .argument(...FILE)
    .action((path?: string) => compare('diff', read(path)));
  catalog
    .command('apply')
    .description('store the file as the catalog in force, and make its prices in Stripe; running hubs follow at once')
    .argument(...FILE)
    .action((path?: string) => {
      if (path === undefined && lacksCatalogFile(readConfig())) {
        throw new SetupError('There is no catalog.yaml here. Name the file to apply, or set CATALOG.');
      }
      return compare('apply', read(path));
    });
  catalog
    .command('migrate')
    .description("move a plan's subscribers to its newest version; a new price applies from their next renewal")
    .argument('<plan>', "the plan's key")
    .option('--from-version <number>', 'move only those on this version')
    .option('--dry-run', 'show what would happen, and change nothing')
    .action(migrate);
}

function read(path: string | undefined): CatalogFile {
  return path === undefined ? readCatalogFile(readConfig()) : readCatalogAt(path);
}

function compare(action: 'diff' | 'apply', file: CatalogFile): Promise<void> {
  return withHub(readConfig(), async (hub) => {
    const { Catalogs } = await import('../catalog/catalogs.js');
    const { CatalogPublisher } = await import('../subscriptions/versions/catalog-publisher.js');
    const [catalogs, publisher] = [hub.get(Catalogs), hub.get(CatalogPublisher)];
    const planned = await catalogs.diff(file);
    // Read first, since a running worker may make them as soon as the file is stored.
    const forStripe = await publisher.preview(file.content, planned);
    const diff =
      action === 'apply'
        ? await audited(hub, 'catalog apply', { file: file.path }, () => catalogs.apply(file))
        : planned;
    for (const line of [...linesOf(diff), ...forStripe.map(stripeLineOf)]) console.log(line);
    if (diff.changes.length === 0) console.log('The catalog in force is the same.');
    else console.log(action === 'apply' ? 'Applied.' : 'Nothing was changed.');
    if (action === 'diff' || forStripe.length === 0) return;
    await hub.reachStripe();
    await publisher.publish().catch((error: unknown) => {
      throw new SetupError(
        `The catalog is in force, but Stripe lacks some of it. The worker keeps trying. ${messageOf(error)}`,
      );
    });
  });
}

function migrate(plan: string, { dryRun, fromVersion }: { dryRun?: boolean; fromVersion?: string }): Promise<void> {
  return withHub(readConfig(), async (hub) => {
    const { validate } = await import('../platform/http/validate.js');
    const { PlanMigration } = await import('../subscriptions/versions/plan-migration.js');
    const { migrationRequest } = await import('../subscriptions/versions/versions.dto.js');
    const request = validate(migrationRequest, { plan, dryRun, fromVersion });
    await hub.reachStripe();
    const run = (): Promise<MigrationAnswer> => hub.get(PlanMigration).run(request);
    const { toVersion, moved, failed } = await (dryRun ? run() : audited(hub, 'catalog migrate', request, run));
    for (const { subscriptionId, message } of failed) console.error(`${subscriptionId}: ${message}`);
    const [done, notDone] = dryRun ? ['Would move', 'Would fail'] : ['Moved', 'Failed'];
    console.log(`${done} to version ${toVersion} of ${request.plan}: ${moved.length}. ${notDone}: ${failed.length}.`);
    if (failed.length > 0) process.exitCode = 1;
  });
}

function stripeLineOf(step: PublishingStep): string {
  const { key, name } = step.plan;
  if (step.action === 'price') return `Stripe: make the price ${step.lookupKey}.`;
  return `Stripe: ${step.action} the product of ${key} (${JSON.stringify(name)}).`;
}

function linesOf({ changes, newVersions }: CatalogDiff): string[] {
  const shown = (value: unknown): string => {
    const json = JSON.stringify(value).replace(/"([\w.-]+)"/g, '$1');
    return json.length > LONGEST_SHOWN_VALUE ? `${json.slice(0, LONGEST_SHOWN_VALUE)}…` : json;
  };
  return [
    ...changes.map(({ path, from, to }) => {
      if (from === undefined) return `+ ${path}: ${shown(to)}`;
      return to === undefined ? `- ${path}` : `~ ${path}: ${shown(from)} → ${shown(to)}`;
    }),
    ...newVersions.map(({ plan, version }) => `The plan ${plan} gets version ${version}.`),
  ];
}
