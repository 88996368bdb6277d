import type { Command } from 'commander';
import type { CatalogDiff } from '../catalog/catalog-diff.js';
import { lacksCatalogFile, readCatalogAt, readCatalogFile, type CatalogFile } from '../catalog/catalog-file.js';
import { SetupError } from '../platform/errors.js';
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
    .command('diff')
    .description('show what applying the file would change')
    .argument(...FILE)
    .action((path?: string) => compare('diff', read(path)));
  catalog
    .command('apply')
    .description('store the file as the catalog in force; running hubs follow at once')
    .argument(...FILE)
    .action((path?: string) => {
      if (path === undefined && lacksCatalogFile(readConfig())) {
        throw new SetupError('There is no catalog.yaml here. Name the file to apply, or set CATALOG.');
      }
      return compare('apply', read(path));
    });
}

function read(path: string | undefined): CatalogFile {
  return path === undefined ? readCatalogFile(readConfig()) : readCatalogAt(path);
}

function compare(action: 'diff' | 'apply', file: CatalogFile): Promise<void> {
  return withHub(readConfig(), async (hub) => {
    const { Catalogs } = await import('../catalog/catalogs.js');
    const run = (): Promise<CatalogDiff> => hub.get(Catalogs)[action](file);
    const diff = await (action === 'apply' ? audited(hub, 'catalog apply', { file: file.path }, run) : run());
    for (const line of linesOf(diff)) console.log(line);
    if (diff.changes.length === 0) console.log('The catalog in force is the same.');
    else console.log(action === 'apply' ? 'Applied.' : 'Nothing was changed.');
  });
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
