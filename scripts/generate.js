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

const files = {
  'openapi/openapi.json': openApiDocument(
    routeTable(await AppModule.on({ config: new Config({}) })),
    envelopeSchemas(),
  ),
  'catalog.schema.json': catalogJsonSchema(),
};

for (const [name, content] of Object.entries(files)) {
  const path = packageFile(name);
  const text = `${JSON.stringify(content, null, 2)}\n`;
  if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${name} is out of date. Run "npm run generate".`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}
