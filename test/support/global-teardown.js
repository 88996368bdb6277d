import { rmSync } from 'node:fs';
import { onServer } from './global-setup.js';

export default async function tearDown() {
  if (!globalThis.testPostgres) await onServer(`DROP DATABASE ${process.env.TEST_TEMPLATE}`);
  await globalThis.testPostgres?.close();
  rmSync(process.env.TEST_FOLDER, { recursive: true, force: true });
}
