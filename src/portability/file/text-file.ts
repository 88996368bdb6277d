import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { messageOf, SetupError } from '../../platform/errors.js';
import { encodingOf, quoted, UNDECODED } from '../../platform/text.js';

/** The starts of a ZIP archive, as .xlsx, .ods and .numbers are, and of an .xls. */
const WORKBOOKS = ['504b0304', 'd0cf11e0'];
const LETTERS_PER_STRAY_BYTE = 10;

/** A file of any size and encoding, which can be read many times. */
export class TextFile {
  private constructor(
    private readonly path: string,
    private readonly encoding: iconv.Encoding,
    /** It is in some code page. Windows-1252 stands in, which is good enough for currency signs but not for names. */
    readonly isEncodingGuessed = false,
  ) {}

  /** A file that marks its own encoding is believed over `encoding`. */
  static async open(path: string, encoding?: string): Promise<TextFile> {
    if (encoding !== undefined && !iconv.encodingExists(encoding)) {
      throw new SetupError(`--encoding ${quoted(encoding)} is not known. Use a name such as windows-1252.`);
    }
    const start = await startOf(path).catch((error: unknown) => {
      throw new SetupError(`Cannot read ${path}: ${messageOf(error)}`);
    });
    if (start.length === 0) throw new SetupError(`${path} is empty.`);
    if (WORKBOOKS.includes(start.toString('hex'))) throw new SetupError(`${path} is a workbook. Save it as CSV.`);
    if (['fffe0000', '0000feff'].includes(start.toString('hex'))) return new TextFile(path, 'utf-32');
    const marked = encodingOf(start);
    if (marked !== 'utf-8' || start.toString('hex').startsWith('efbbbf')) return new TextFile(path, marked);
    if (encoding !== undefined) return new TextFile(path, encoding);
    return (await isUtf8(path)) ? new TextFile(path, 'utf-8') : new TextFile(path, 'windows-1252', true);
  }

  /** Every line end is a line feed. */
  async *chunks(): AsyncGenerator<string> {
    // Node's own decoder reads Windows-1252 as Latin-1 in some releases, which loses the euro sign.
    const decoder = iconv.getDecoder(this.encoding);
    let held = '';
    for await (const bytes of createReadStream(this.path)) {
      const text = held + decoder.write(bytes as Buffer);
      held = /\r{1,2}$/.exec(text.slice(-2))?.[0] ?? '';
      yield text.slice(0, text.length - held.length).replace(/\r\r\n|\r\n?/g, '\n');
    }
    yield (held && '\n') + (decoder.end() ?? '');
  }

  /** At least this many characters, if it has them. */
  async head(length: number): Promise<string> {
    let text = '';
    for await (const chunk of this.chunks()) if ((text += chunk).length >= length) break;
    return text;
  }
}

async function startOf(path: string): Promise<Buffer> {
  if (!(await stat(path)).isFile()) throw new Error('it is not a regular file, and an import reads it more than once');
  const handle = await open(path);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(4), 0, 4, 0).finally(() => handle.close());
  return buffer.subarray(0, bytesRead);
}

/** A stray byte does not make it a code page, since that reading would garble all the other letters. */
async function isUtf8(path: string): Promise<boolean> {
  let [sound, broken] = [0, 0];
  for await (const text of createReadStream(path, 'utf8')) {
    for (const letter of (text as string).match(/\P{ASCII}/gu) ?? []) {
      if (letter === UNDECODED) broken++;
      else sound++;
    }
  }
  return sound >= broken * LETTERS_PER_STRAY_BYTE;
}
