import { existsSync, readFileSync } from 'node:fs';
import type { z } from 'zod';
import type { Config } from '../platform/config/config.js';
import { messageOf, SetupError } from '../platform/errors.js';
import { packageFile } from '../platform/package-files.js';
import { decodeTextFile } from '../platform/text.js';
import { ruleFaults, type Fault, type Path } from './catalog-rules.js';
import { catalogSchema, draftSchema, type CatalogContent } from './catalog-schema.js';
import { YamlSource, type LineFault } from './yaml-source.js';

const DEFAULT_PATH = 'catalog.yaml';

/** A catalog file that has passed every check that needs no database. */
export interface CatalogFile {
  path: string;
  content: CatalogContent;
  /** The error for faults that are found later, which names their lines. */
  errorFor(faults: Fault[]): SetupError;
}

/** The file that CATALOG names, else `catalog.yaml` in the working directory, else the built-in one. */
export function readCatalogFile(config: Config): CatalogFile {
  const { CATALOG } = config.settings;
  if (CATALOG) return readCatalogAt(CATALOG, `the catalog that CATALOG names, ${CATALOG}`);
  return readCatalogAt(lacksCatalogFile(config) ? packageFile(DEFAULT_PATH) : DEFAULT_PATH);
}

/** Whether `readCatalogFile` has only the built-in example to give. */
export function lacksCatalogFile(config: Config): boolean {
  return !config.settings.CATALOG && !existsSync(DEFAULT_PATH);
}

export function readCatalogAt(path: string, what = `the catalog ${path}`): CatalogFile {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new SetupError(`Cannot read ${what}: ${messageOf(error)}`);
  }
  return parseCatalog(decodeTextFile(bytes), path);
}

/** Throws a `SetupError` with a line `path:line: cause` for each fault. */
export function parseCatalog(text: string, path: string): CatalogFile {
  const source = new YamlSource(text);
  const errorFor = (faults: Fault[]): SetupError =>
    listing(path, [
      ...source.faults,
      ...faults.map((fault) => ({ line: source.lineOf(fault.path), message: `${label(fault.path)} ${fault.message}` })),
    ]);
  if (source.data === undefined) throw errorFor([]);

  const data = withoutExtensions(source.data);
  const parsed = catalogSchema.safeParse(data);
  const draft = draftSchema.safeParse(data).data;
  const faults = [...(parsed.error?.issues.flatMap(shapeFaults) ?? []), ...(draft ? ruleFaults(draft) : [])];
  if (!parsed.success || faults.length > 0 || source.faults.length > 0) throw errorFor(faults);
  // The trip through JSON drops undefined fields, as storing does, so that a file compares equal to its stored self.
  return { path, content: JSON.parse(JSON.stringify(parsed.data)) as CatalogContent, errorFor };
}

/** Top-level keys that start with `x-` are a place for YAML anchors. */
function withoutExtensions(data: unknown): unknown {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) return data;
  return Object.fromEntries(Object.entries(data).filter(([key]) => !key.startsWith('x-')));
}

function shapeFaults(issue: z.core.$ZodIssue): Fault[] {
  const path = issue.path as Path;
  if (issue.code !== 'unrecognized_keys') return [{ path, message: issue.message }];
  return issue.message.split('\n').map((message, index) => ({ path: [...path, issue.keys[index] ?? ''], message }));
}

function label(path: Path): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
  return steps.join('').slice(1) || 'the file';
}

function listing(path: string, faults: LineFault[]): SetupError {
  const lines = faults.toSorted((a, b) => a.line - b.line).map(({ line, message }) => `${path}:${line}: ${message}`);
  return new SetupError([...new Set(lines)].join('\n'));
}
