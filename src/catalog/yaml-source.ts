import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type { Document, Pair, Scalar } from 'yaml';
import { parseScaled } from '../platform/money/decimal.js';
import { messageOf } from '../platform/errors.js';
import { quoted, UNDECODED } from '../platform/text.js';
import type { Path } from './catalog-rules.js';

export interface LineFault {
  line: number;
  message: string;
}

/** More decimals than any double's shortest form has, within the range that prices and limits use. */
const COMPARISON_SCALE = 64;
const MOST_ALIASES = 10_000;

/** A YAML file's data, and the line on which each part of it was written. */
export class YamlSource {
  /** Undefined when the text is not YAML. */
  readonly data: unknown;
  readonly faults: LineFault[] = [];
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(text: string) {
    // Text that is copied from a web page has no-break spaces, which YAML does not take for spaces.
    const spaced = text.replaceAll('\u00A0', ' ');
    // The schema is fixed, so that a %YAML 1.1 header cannot make 010 eight or the key `no` false.
    this.document = parseDocument(spaced, {
      schema: 'core',
      merge: true,
      uniqueKeys: false,
      prettyErrors: false,
      logLevel: 'error',
      lineCounter: this.lines,
    });
    // What follows a syntax error is mostly its echo.
    const [error] = [...this.document.errors, ...this.document.warnings];
    if (error) {
      const cause = error.code === 'MULTIPLE_DOCS' ? 'a second document starts here' : error.message;
      this.faults.push({ line: this.lines.linePos(error.pos[0]).line, message: `cannot be read as YAML: ${cause}` });
    } else this.data = this.read();
  }

  /** The line of the entry at the path, or of its nearest parent if it is not there. */
  lineOf(path: Path): number {
    let node: unknown = this.document.contents;
    let line = this.lineAt(node);
    for (const step of path) {
      node = this.resolved(node);
      const pair = this.pairsOf(node).find(({ key }) => spelling(key).toLowerCase() === String(step).toLowerCase());
      const item = isSeq(node) ? node.items[Number(step)] : undefined;
      if (!pair && !item) break;
      line = this.lineAt(pair?.key ?? item);
      node = pair ? pair.value : item;
    }
    return line;
  }

  private read(): unknown {
    let isReadable = true;
    const refuse = (node: unknown, message: string): void => {
      this.faults.push({ line: this.lineAt(node), message });
      isReadable = false;
    };
    visit(this.document, {
      Alias: (_, alias, parents) => {
        const target = alias.resolve(this.document);
        if (!target) refuse(alias, `*${alias.source} has no anchor &${alias.source} above it`);
        else if (parents.includes(target)) refuse(alias, `*${alias.source} lies inside its own anchor`);
      },
      Pair: (_, { key, value }) => {
        if (!isScalar(key) && !isAlias(key)) refuse(key, 'has a key that is not a name');
        else if (spelling(key) === '__proto__') refuse(key, '"__proto__" is a reserved name');
        else if (/^\d+$/.test(spelling(key)) && value === null) {
          refuse(key, `has a comma in a number, before ${spelling(key)}; write 1000 for a thousand and 0.5 for a half`);
        }
      },
      Scalar: (place, scalar) => {
        if (scalar.source?.includes(UNDECODED)) {
          refuse(scalar, `${quoted(scalar.source)} is not UTF-8 text; save the file as UTF-8`);
        }
        if (typeof scalar.value === 'number' && (place === 'key' || losesDigits(scalar))) scalar.value = scalar.source;
      },
    });
    if (!isReadable) return undefined;
    visit(this.document, { Map: (_, map) => this.findRepeatedKeys(map.items, this.pairsOf(map)) });
    try {
      return this.document.toJS({ maxAliasCount: MOST_ALIASES }) ?? {};
    } catch (error) {
      refuse(this.document.contents, `cannot be read as YAML: ${messageOf(error)}`);
      return undefined;
    }
  }

  /** A key may replace a merged one, but only in the same spelling. */
  private findRepeatedKeys(own: Pair[], withMerged: Pair[]): void {
    const seen = new Map<string, Pair>();
    for (const pair of withMerged) {
      const name = spelling(pair.key);
      const first = seen.get(name.toLowerCase());
      if (!first) {
        seen.set(name.toLowerCase(), pair);
        continue;
      }
      const earlier = `${quoted(spelling(first.key))} on line ${this.lineAt(first.key)}`;
      const line = this.lineAt(pair.key);
      if (spelling(first.key) !== name) {
        this.faults.push({ line, message: `${quoted(name)} differs only in letter case from ${earlier}` });
      } else if (own.includes(pair)) this.faults.push({ line, message: `repeats the key ${earlier}` });
    }
  }

  /** A map's own pairs, then those that it merges in. */
  private pairsOf(node: unknown): Pair[] {
    if (!isMap(node)) return [];
    const isMerge = (pair: Pair): boolean => spelling(pair.key) === '<<';
    const merged = node.items.filter(isMerge).flatMap(({ value }) => {
      const sources = this.resolved(value);
      return (isSeq(sources) ? sources.items : [sources]).flatMap((source) => this.pairsOf(this.resolved(source)));
    });
    return [...new Set([...node.items.filter((pair) => !isMerge(pair)), ...merged])];
  }

  private resolved(node: unknown): unknown {
    return isAlias(node) ? node.resolve(this.document) : node;
  }

  private lineAt(node: unknown): number {
    return isNode(node) && node.range ? this.lines.linePos(node.range[0]).line : 1;
  }
}

function spelling(key: unknown): string {
  return (isScalar(key) ? (key.source ?? '') : String(key)).trim();
}

/** Whether the nearest double is another number than the one that was written. Such a number is kept as its digits. */
function losesDigits({ value, source = '' }: Scalar): boolean {
  const written = parseScaled(source, COMPARISON_SCALE);
  return !written || written.value !== parseScaled(value as number, COMPARISON_SCALE)?.value;
}
