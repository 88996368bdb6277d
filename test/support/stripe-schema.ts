// Holds Stripe traffic against a JSON Schema of Stripe's API, which has `x-operations` and `x-event-objects`.
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import qs from 'qs';

const ERROR_BODY = {
  type: 'object',
  required: ['error'],
  additionalProperties: false,
  // The SDK's types have no error body. A payment's last error has the same fields, types and codes.
  properties: { error: { $ref: '#/definitions/PaymentIntent.LastPaymentError' } },
};

const EVENT = {
  type: 'object',
  required: ['id', 'object', 'api_version', 'created', 'data', 'livemode', 'pending_webhooks', 'request', 'type'],
  properties: {
    id: { type: 'string' },
    object: { const: 'event' },
    created: { type: 'integer' },
    livemode: { type: 'boolean' },
    data: { type: 'object', required: ['object'] },
  },
};

/** Compiles a definition when a value first reaches it. Compiling all that a session can expand into takes seconds. */
function checker(definitions, options) {
  const ajv = new Ajv({ strict: false, validateSchema: false, ...options });
  const compiled = new Map();
  const validatorOf = (schema) => {
    if (!compiled.has(schema)) {
      const lazy = JSON.stringify(schema).replaceAll('"$ref":"#/definitions/', '"definedAs":"');
      compiled.set(schema, ajv.compile(JSON.parse(lazy)));
    }
    return compiled.get(schema);
  };
  ajv.addKeyword({
    keyword: 'definedAs',
    validate: function follow(name, value, _, context) {
      const validate = validatorOf(definitions[name]);
      const isValid = validate(value, context);
      follow.errors = validate.errors;
      return isValid;
    },
  });
  return (schema, value) => {
    const validate = validatorOf(schema);
    if (validate(value)) return [];
    // Of the alternatives that failed, the one that got deepest is the one that was meant.
    const [deepest] = validate.errors.toSorted((a, b) => b.instancePath.length - a.instancePath.length);
    const here = validate.errors.filter(({ instancePath }) => instancePath === deepest.instancePath);
    const causes = here.map(({ message, params }) => [message, params.additionalProperty].filter(Boolean).join(': '));
    return [`${deepest.instancePath || '/'} ${[...new Set(causes)].join(', or ')}`];
  };
}

/** Each method gives what is wrong, as a list of sentences. */
export class StripeSchema {
  constructor(file) {
    this.schema = JSON.parse(readFileSync(file, 'utf8'));
    this.checkJson = checker(this.schema.definitions, {});
    // In a form, numbers and booleans are text.
    this.checkForm = checker(this.schema.definitions, { coerceTypes: true });
    this.operations = Object.entries(this.schema['x-operations'])
      .sort(([a], [b]) => a.split('{').length - b.split('{').length)
      .map(([route, operation]) => ({ ...operation, pattern: new RegExp(`^${route.replace(/\{\w+\}/g, '[^/]+')}$`) }));
  }

  requestFaults({ method, address, form = '', version }) {
    const { route, query, operation } = this.find(method, address);
    if (!operation) return [`${route} is not in Stripe's API`];
    const params = qs.parse([query, form].filter(Boolean).join('&'), { depth: 20, arrayLimit: 1000 });
    const faults = [...this.versionFaults(version), ...this.checkForm(operation.params, params)];
    return faults.map((fault) => `The request ${route}: ${fault}`);
  }

  replyFaults({ method, address, status, body }) {
    const { route, operation } = this.find(method, address);
    if (status < 400 && !operation) return [`${route} is not in Stripe's API`];
    const faults = this.checkJson(status < 400 ? operation.response : ERROR_BODY, body);
    return faults.map((fault) => `The ${status} reply to ${route}: ${fault}`);
  }

  eventFaults(event) {
    const object = this.schema['x-event-objects'][event.type];
    if (!object) return [`The event ${event.type} is not in Stripe's API`];
    return [
      ...this.versionFaults(event.api_version),
      ...this.checkJson(EVENT, event),
      ...this.checkJson(object, event.data?.object),
    ].map((fault) => `The event ${event.type}: ${fault}`);
  }

  versionFaults(version) {
    const expected = this.schema['x-api-version'];
    return version === expected ? [] : [`the API version is ${version}, and the schema's is ${expected}`];
  }

  find(method, address) {
    const [path, ...query] = address.split('?');
    const route = `${method} ${path}`;
    return { route, query: query.join('?'), operation: this.operations.find(({ pattern }) => pattern.test(route)) };
  }
}
