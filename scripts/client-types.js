// Makes the client's types from the OpenAPI document.
import { compile } from 'json-schema-to-typescript';

const contentOf = (part) => part?.content?.['application/json']?.schema;
const closed = (properties, required) => ({
  type: 'object',
  properties,
  required: required ?? Object.keys(properties),
});

/** A call takes one object: its body or its query, with the ids of its path. */
function inputOf(operation, schemas) {
  const body = contentOf(operation.requestBody) ?? {};
  const { properties = {}, required = [] } = body.$ref ? schemas[body.$ref.split('/').at(-1)] : body;
  const parameters = operation.parameters.filter((parameter) => parameter.in);
  return closed(
    {
      ...Object.fromEntries(parameters.map(({ name, schema, description }) => [name, { ...schema, description }])),
      ...properties,
    },
    [...parameters.filter((parameter) => parameter.required).map(({ name }) => name), ...required],
  );
}

function routesOf({ paths, components: { schemas } }, prefix) {
  const routes = {};
  for (const [path, operations] of Object.entries(paths).filter(([name]) => prefix.test(name))) {
    for (const [method, operation] of Object.entries(operations)) {
      const answers = Object.entries(operation.responses).filter(([status]) => status < 300);
      const output = { anyOf: answers.map(([, response]) => contentOf(response) ?? { type: 'null' }) };
      routes[`${method.toUpperCase()} ${path}`] = closed({ input: inputOf(operation, schemas), output });
    }
  }
  return closed(routes);
}

export function clientTypes(openApi) {
  const { schemas } = openApi.components;
  const anyOf = (ending) =>
    Object.keys(schemas)
      .filter((name) => ending.test(name))
      .map((name) => ({ $ref: `#/components/schemas/${name}` }));
  const root = closed({
    routes: { title: 'Routes', ...routesOf(openApi, /^\/api\/(billing|orgs)/) },
    refusal: { title: 'Refusal', anyOf: anyOf(/.Error$/) },
    event: {
      title: 'BillingEvent',
      anyOf: anyOf(/.Event$/).filter(({ $ref }) => schemas[$ref.split('/').at(-1)].properties.sequence),
    },
  });
  return typesOf(root, 'Api', schemas);
}

export function adminTypes(openApi) {
  const routes = { title: 'AdminRoutes', ...routesOf(openApi, /^\/(api\/admin|sandbox)\//) };
  return typesOf(closed({ routes }), 'AdminApi', openApi.components.schemas);
}

function typesOf(root, name, schemas) {
  const document = JSON.stringify({ ...root, definitions: schemas }, (key, value) =>
    key === 'examples' ? undefined : value,
  );
  return compile(JSON.parse(document.replaceAll('#/components/schemas/', '#/definitions/')), name, {
    additionalProperties: false,
    ignoreMinAndMaxItems: true,
    bannerComment: '// Generated from openapi/openapi.json by `npm run generate`. Do not edit it.',
    style: { singleQuote: true, printWidth: 120 },
  });
}
