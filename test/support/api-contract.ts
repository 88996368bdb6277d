// Every answer that a test gets is held against the committed OpenAPI file.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { ROOT } from './process.js';

export const openApi = JSON.parse(readFileSync(join(ROOT, 'openapi/openapi.json'), 'utf8'));

const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(openApi, 'api');
const paths = Object.keys(openApi.paths)
  .sort((a, b) => a.split('{').length - b.split('{').length)
  .map((path) => ({ path, pattern: new RegExp(`^${path.replace(/\{\w+\}/g, '[^/]+')}$`) }));

/** Gives what is wrong with a value under the schema at a place in the file, or null. */
function schemaFaults(place, value) {
  const pointer = place.map((step) => encodeURIComponent(String(step).replaceAll('/', '~1'))).join('/');
  const validate = ajv.getSchema(`api#/${pointer}`);
  return validate(value) ? null : ajv.errorsText(validate.errors);
}

export function requireDocumented(method, address, status, body) {
  const verb = method.toLowerCase();
  const path = paths.find((one) => one.pattern.test(address.split('?')[0]) && openApi.paths[one.path][verb])?.path;
  if (!path) return;
  // The file describes these two under 400.
  const listed = status === 413 || status === 415 ? 400 : status;
  const response = openApi.paths[path][verb].responses[listed];
  const place = ['paths', path, verb, 'responses', listed, 'content', 'application/json', 'schema'];
  const faults = response ? response.content?.['application/json'] && schemaFaults(place, body) : 'no such status';
  if (faults) throw new Error(`${method} ${path} gave ${status} ${JSON.stringify(body)}, against OpenAPI: ${faults}`);
}

export function eventFaults(event) {
  return schemaFaults(['webhooks', event.type, 'post', 'requestBody', 'content', 'application/json', 'schema'], event);
}

/** Takes rows of the outbox. */
export function requireDocumentedEvents(rows) {
  for (const { created_at: createdAt, ...event } of rows) {
    const faults = eventFaults({ ...event, timestamp: createdAt.toISOString() });
    if (faults) throw new Error(`The event ${JSON.stringify(event)} is against OpenAPI: ${faults}`);
  }
}
