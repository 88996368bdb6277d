import type { INestApplication } from '@nestjs/common';
import { SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import type { z } from 'zod';
import type { DeclaredRoute } from '../http/route-table.js';
import { hubVersion } from '../package-files.js';
import { Components } from './components.js';
import { operationOf, SHARED_PARAMETERS, webhookOf } from './operation.js';

const INTRODUCTION = [
  'Plans, metered usage and prepaid credits for a family of products.',
  'Money is a number in whole currency units, exact to six decimals. Times are ISO 8601 in UTC.',
  'A number may be sent as a numeric string, and an optional field as `null`. An unknown field is refused.',
  'Answers may gain fields.',
].join(' ');

const TAGS = {
  billing: 'What products call.',
  orgs: 'Organisations, their members and invitations.',
  admin: 'What operators call.',
  sandbox: 'Controls that exist only without a Stripe key.',
  webhooks: 'What Stripe calls.',
  events: 'What the hub sends to webhook endpoints.',
  health: 'What a load balancer calls.',
};

// Every body is JSON and no answer has links, so those controls only take the room that examples need.
const STYLE = `
  .swagger-ui :is(.topbar, .response-col_links, .response-controls, .body-param-content-type) { display: none }
  .swagger-ui .response-col_description { width: 100% }`;

// The page's template has no viewport, without which a phone shows the desktop layout shrunk.
const FIT_PHONES = `document.head.insertAdjacentHTML(
  'beforeend', '<meta name="viewport" content="width=device-width, initial-scale=1">')`;

/** `events` has the body of each type of webhook. */
export function openApiDocument(routes: DeclaredRoute[], events: Record<string, z.ZodType>): object {
  const components = new Components();
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes.filter(({ spec }) => !spec.hidden).sort((a, b) => (a.path < b.path ? -1 : 1))) {
    const operations = (paths[route.path.replace(/:(\w+)/g, '{$1}')] ??= {});
    operations[route.method.toLowerCase()] = operationOf(route, components);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'billing-hub', version: hubVersion(), description: INTRODUCTION },
    tags: Object.entries(TAGS).map(([name, description]) => ({ name, description })),
    paths,
    webhooks: Object.fromEntries(
      Object.entries(events).map(([type, body]) => [type, { post: webhookOf(type, body, components) }]),
    ),
    components: {
      securitySchemes: {
        apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
        bearer: { type: 'http', scheme: 'bearer' },
      },
      parameters: SHARED_PARAMETERS,
      schemas: components.schemas,
    },
  };
}

/** Serves `/docs` and `/openapi.json`. The document is built when it is first asked for. */
export function serveApiDocs(app: INestApplication, routes: DeclaredRoute[], events: () => Record<string, z.ZodType>): void {
  SwaggerModule.setup('docs', app, () => openApiDocument(routes, events()) as OpenAPIObject, {
    raw: ['json'],
    jsonDocumentUrl: 'openapi.json',
    customSiteTitle: 'billing-hub API',
    customCss: STYLE,
    customJsStr: FIT_PHONES,
    // The page would otherwise send the document's address to an outside validator.
    swaggerOptions: { validatorUrl: null },
  });
}
