import { isUtf8 } from 'node:buffer';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { invalid, messageOf } from '../errors.js';
import { unsupportedMediaType } from './error.filter.js';

const JSON_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i;

/**
 * The API takes JSON only. A route with `rawInput` gets the bytes in `request.rawBody` and reads them itself:
 * a webhook's signature is checked before anything is parsed, and the sandbox takes forms.
 */
export function registerBodyParsers(server: FastifyInstance): void {
  server.removeAllContentTypeParsers();
  // Naming the usual type lets Fastify find the parser without trying patterns.
  for (const type of ['application/json', '*']) {
    server.addContentTypeParser(type, { parseAs: 'buffer' }, (request, bytes: Buffer, done) => {
      try {
        done(null, parseBody(request, bytes));
      } catch (error) {
        done(error as Error);
      }
    });
  }
}

function parseBody(request: FastifyRequest, bytes: Buffer): unknown {
  if (bytes.length === 0 || request.is404) return undefined;
  if ((request.routeOptions.config as { rawInput?: boolean }).rawInput) {
    request.rawBody = bytes;
    return undefined;
  }
  if (!JSON_TYPE.test(request.headers['content-type'] ?? '')) throw unsupportedMediaType();
  return parseJson(bytes);
}

export function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(decode(bytes));
  } catch (error) {
    // The parser's message can quote the body, and a body can hold a secret.
    const place = /at position \d+/.exec(messageOf(error))?.[0];
    throw invalid('body', `must be valid JSON in UTF-8${place ? `, and is not ${place}` : ''}`);
  }
}

function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  // Replacing bad bytes could make two different addresses or keys into one.
  if (!isUtf8(bytes)) throw new Error('Not UTF-8');
  return bytes.toString('utf8', bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0);
}
