// Everything that users of a release may rely on by name, in the form in which a baseline stores it.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { createProgram } from '../../dist/cli/program.js';
import { SETTING_NAMES } from '../../dist/platform/config/settings.js';
import { knownMigrations } from '../../dist/platform/database/migrate.js';
import { packageFile } from '../../dist/platform/package-files.js';

const CLIENT_ENTRIES = { '': 'index.ts', '/node': 'node/index.ts', '/react': 'react/index.ts' };
const PROSE = ['description', 'summary', 'examples', 'example', 'title', 'tags'];

const read = (path) => readFileSync(packageFile(path), 'utf8').replaceAll('\r\n', '\n');

export function presentSurface() {
  return {
    names: [
      ...SETTING_NAMES.map((name) => `the setting ${name}`),
      ...commandNames(createProgram()),
      ...clientNames(),
      ...knownMigrations().map(migrationName),
    ],
    openApi: withoutProse(JSON.parse(read('openapi/openapi.json'))),
    catalog: withoutProse(JSON.parse(read('catalog.schema.json'))),
  };
}

/** Under `properties`, those words are the names of fields. */
function withoutProse(value, holdsFields = false) {
  if (Array.isArray(value)) return value.map((item) => withoutProse(item));
  if (value === null || typeof value !== 'object') return value;
  const kept = Object.entries(value).filter(([key]) => holdsFields || !PROSE.includes(key));
  return Object.fromEntries(kept.map(([key, one]) => [key, withoutProse(one, !holdsFields && key === 'properties')]));
}

function commandNames(command, above = 'the command') {
  const name = `${above} ${command.name()}`;
  const withChoices = (start, { argChoices = [] }) => [start, ...argChoices.map((choice) => `${start} ${choice}`)];
  return [
    name,
    ...command.options.flatMap((option) => withChoices(`${name} ${option.long}`, option)),
    ...command.registeredArguments.flatMap((argument, index) =>
      withChoices(`${name} <argument ${index + 1}>`, argument),
    ),
    ...command.commands.flatMap((inner) => commandNames(inner, name)),
  ];
}

/** The exports, types included, and the members of those that the client declares itself. */
function clientNames() {
  const files = Object.entries(CLIENT_ENTRIES).map(([entry, file]) => [entry, packageFile(`client/src/${file}`)]);
  const options = { module: ts.ModuleKind.NodeNext, jsx: ts.JsxEmit.ReactJSX, types: [], lib: ['lib.es2022.d.ts'] };
  const program = ts.createProgram(
    files.map(([, file]) => file),
    options,
  );
  const checker = program.getTypeChecker();
  const isOwnAndPublic = ({ declarations: [declaration] = [] }) =>
    /client\/src\/(?!generated)/.test(declaration?.getSourceFile().fileName) &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  return files.flatMap(([entry, file]) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).flatMap((symbol) => {
      const name = `the export ${symbol.name} of billing-hub-client${entry}`;
      const members = checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isOwnAndPublic);
      return [name, ...members.map((member) => `${member.name} in ${name}`)];
    }),
  );
}

/** A database that has run a migration never runs it again, so an edit counts as a loss. */
function migrationName(name) {
  const hash = createHash('sha256').update(read(`prisma/migrations/${name}/migration.sql`));
  return `the migration ${name} as it was (${hash.digest('hex').slice(0, 12)})`;
}
