// Writes the files that are made from the code. With --check, it fails instead if one is out of date.
import 'reflect-metadata';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { AppModule } from '../dist/app.module.js';
import { catalogJsonSchema } from '../dist/catalog/catalog-schema.js';
import { envelopeSchemas } from '../dist/events/envelope.js';
import { Config } from '../dist/platform/config/config.js';
import { routeTable } from '../dist/platform/http/route-table.js';
import { openApiDocument } from '../dist/platform/openapi/api-docs.js';
import { packageFile } from '../dist/platform/package-files.js';
import { adminTypes, clientTypes } from './client-types.js';

const openApi = openApiDocument(routeTable(await AppModule.on({ config: new Config({}) })), envelopeSchemas());
const json = (content) => `${JSON.stringify(content, null, 2)}\n`;
const files = {
  'openapi/openapi.json': json(openApi),
  'catalog.schema.json': json(catalogJsonSchema()),
  'client/src/generated/api.ts': await clientTypes(JSON.parse(json(openApi))),
  'client/src/generated/admin.ts': await adminTypes(JSON.parse(json(openApi))),
};

for (const [name, text] of Object.entries(files)) {
  const path = packageFile(name);
  if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${name} is out of date. Run "npm run generate".`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}
