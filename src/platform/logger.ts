import { destination, pino, stdTimeFunctions, type Logger as PinoLogger } from 'pino';
import { messageOf } from './errors.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
type LogLevel = (typeof LOG_LEVELS)[number];

type Fields = Record<string, unknown>;

/** Lines are written together, at most a tenth of a second late, and dropped if nothing reads them. */
const BUFFERING = { sync: false, minLength: 8192, periodicFlush: 100, maxLength: 8 * 1024 * 1024 };
const SECRETS = /\b(?:bh|sk|rk)_(?:test|live)_[\w*-]+|\bbht_[\w.-]+|\bwhsec_[\w+/=]+|(?<=:\/\/[^\s:/@]*:)[^\s@]+(?=@)/g;

/** Hides keys, and passwords in addresses, where a library quotes them in an error. */
export function withoutSecrets(text: string): string {
  return text.replace(SECRETS, '[secret]');
}

/** Only these parts of an error are logged. The others can hold a request's headers or a connection's settings. */
function describeError(error: unknown): Fields {
  if (!(error instanceof Error)) return { message: withoutSecrets(messageOf(error)) };
  return {
    type: error.constructor.name,
    code: (error as NodeJS.ErrnoException).code,
    message: withoutSecrets(messageOf(error)),
    stack: withoutSecrets(error.stack ?? ''),
    cause: error.cause === undefined ? undefined : withoutSecrets(messageOf(error.cause)),
  };
}

/** Writes one JSON object a line. An error goes in the field `err`. */
export class Logger {
  private readonly pino: PinoLogger;

  constructor(level: LogLevel, stream: 'stdout' | 'stderr' = 'stdout') {
    this.pino = pino(
      {
        level,
        base: undefined,
        timestamp: stdTimeFunctions.isoTime,
        formatters: { level: (label) => ({ level: label }) },
        serializers: { err: describeError },
      },
      destination({ dest: process[stream].fd, ...BUFFERING }),
    );
  }

  debug(message: string, fields: Fields = {}): void {
    this.pino.debug(fields, message);
  }

  info(message: string, fields: Fields = {}): void {
    this.pino.info(fields, message);
  }

  warn(message: string, fields: Fields = {}): void {
    this.pino.warn(fields, message);
  }

  error(message: string, fields: Fields = {}): void {
    this.pino.error(fields, message);
  }
}
