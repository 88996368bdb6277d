import { createHash } from 'node:crypto';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { SetupError } from '../../errors.js';
import * as format from './backup-format.js';

const UTF8_MARK = /^\xef\xbb\xbf/;
const GZIP_FIRST_BYTE = 0x1f;

/**
 * Reads a backup, plain or gzipped, in bounded memory. Lines are kept as Latin-1, which passes any bytes through.
 * COPY escapes every carriage return, so one in the file can only be a line end that was changed on the way.
 */
export class BackupReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private readonly hash = createHash('sha256');
  private lines: string[] = [];
  private unfinishedLine = '';

  constructor(source: AsyncIterable<Buffer>) {
    this.chunks = unpacked(source);
  }

  async header(): Promise<format.BackupHeader> {
    while (this.lines.length === 0 && this.unfinishedLine.length < 100 && (await this.readMore()));
    if (this.lines.shift()?.replace(UTF8_MARK, '') !== format.FIRST_LINE) {
      throw new SetupError('The file is not one that "billing-hub backup" of this or an earlier version wrote.');
    }
    const line = await this.nextLine();
    this.hash.update(`${format.FIRST_LINE}\n${line}\n`, 'latin1');
    try {
      return format.headerSchema.parse(JSON.parse(line.slice('-- '.length)));
    } catch {
      throw damaged('its header cannot be read');
    }
  }

  /** Ends only once the whole file has proved sound. Read the `rows` of each COPY before going on. */
  async *statements(): AsyncGenerator<format.Statement> {
    let line = await this.nextLine();
    while (!line.startsWith(format.LAST_LINE_START)) {
      this.hash.update(`${line}\n`, 'latin1');
      const statement = format.parseStatement(Buffer.from(line, 'latin1').toString());
      if (!statement) throw damaged('it has a line that no backup has');
      yield statement;
      line = await this.nextLine();
    }
    if (line !== format.LAST_LINE_START + this.hash.digest('hex')) throw damaged('its checksum is wrong');
    do if (this.lines.splice(0).join('').trim()) throw damaged('it goes on after its end');
    while (await this.readMore());
  }

  async *rows(): AsyncGenerator<Buffer> {
    for (;;) {
      await this.requireLine();
      const end = this.lines.indexOf(format.END_OF_ROWS);
      const rows = this.lines.splice(0, end < 0 ? Infinity : end);
      const bytes = Buffer.from(rows.map((row) => `${row}\n`).join(''), 'latin1');
      this.hash.update(bytes);
      if (bytes.length > 0) yield bytes;
      if (end >= 0) break;
    }
    this.hash.update(`${await this.nextLine()}\n`);
  }

  private async nextLine(): Promise<string> {
    await this.requireLine();
    return this.lines.shift() ?? '';
  }

  private async requireLine(): Promise<void> {
    while (this.lines.length === 0) if (!(await this.readMore())) throw cutOff();
  }

  /** Gives false at the end of the file. */
  private async readMore(): Promise<boolean> {
    const next = await this.chunks.next();
    // Only the last line may lack its line end. Half of any other must not reach the database.
    if (next.done && !this.unfinishedLine.startsWith(format.LAST_LINE_START)) return false;
    const [first, ...others] = (next.done ? '\n' : next.value.toString('latin1').replaceAll('\r', '')).split('\n');
    this.lines = this.lines.concat(this.unfinishedLine + first, others);
    this.unfinishedLine = this.lines.pop() ?? '';
    return true;
  }
}

async function* unpacked(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const chunks = source[Symbol.asyncIterator]();
  const first = await chunks.next();
  if (first.done) return;
  const { value } = first;
  async function* whole(): AsyncGenerator<Buffer, void> {
    yield value;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  if (value[0] !== GZIP_FIRST_BYTE) return yield* whole();
  try {
    // An error reaches the reader through the last stream.
    yield* pipeline(whole, createGunzip({ chunkSize: 65_536 }), () => undefined) as AsyncIterable<Buffer>;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw cutOff();
    throw code === 'Z_DATA_ERROR' ? damaged('it cannot be unpacked') : error;
  }
}

function cutOff(): SetupError {
  return new SetupError('The backup is cut off before its end.');
}

function damaged(reason: string): SetupError {
  return new SetupError(`The backup is damaged: ${reason}.`);
}
