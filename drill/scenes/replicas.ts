import { catalogText, PRODUCT } from '../catalog.js';
import { CHECKS_A_MINUTE } from '../rig/rig.js';
import { printTable } from '../table.js';
import { until } from '../waiting.js';
import { check, report, timed, type Stage } from './stage.js';

/** The time in which a change reaches every process, even if its notification is lost. */
const REFRESH_MS = 5000;

/** What one replica learns, the other knows. */
export async function replicas({ rig, findings }: Stage): Promise<void> {
  const [first, second] = rig.replicas;
  const revisions = await rig.postgres.rows('SELECT FROM catalog_revisions');
  findings.same('The number of catalog revisions after three starts at once', revisions.length, 1);

  // A process that waits too long for Redis counts by itself, so a busy machine may need another try.
  let tries = 0;
  await until('a rate limit that the replicas share', async () => {
    const request = check(`limited${tries++}@example.com`);
    for (let n = 0; n < CHECKS_A_MINUTE; n++) {
      if ((await rig.send(request, n % 2 ? first : second)).status !== 200) return false;
    }
    return (await rig.send(request, first)).status === 429;
  });

  const terms = { name: 'Drill', products: [PRODUCT] };
  const { id, key } = await rig.insist<{ id: string; key: string }>({ path: '/api/admin/keys', body: terms }, first);
  const keyed = { ...report('keyed@example.com'), key };
  await rig.insist(keyed, second);
  await rig.insist({ method: 'DELETE', path: `/api/admin/keys/${id}` }, first);
  const revoked = await timed(
    until('a revoked key to fail', async () => (await rig.send(keyed, second)).status === 401),
  );

  rig.writeCatalog(catalogText(['new_feature']));
  const applied = await rig.command('catalog', 'apply');
  findings.require(applied.ok, `catalog apply failed: ${applied.output}`);
  const shows = async (replica: typeof first): Promise<boolean> =>
    JSON.stringify(await rig.insist({ path: '/api/billing/plans' }, replica)).includes('new_feature');
  const seen = await timed(until('the new catalog', async () => (await shows(first)) && shows(second)));

  const changes = { 'A key is revoked': revoked.ms, 'A catalog is applied': seen.ms };
  printTable(Object.entries(changes).map(([name, ms]) => ({ Change: name, 'Both replicas show it after (ms)': ms })));
  findings.requireInTime(Math.max(revoked.ms, seen.ms) < REFRESH_MS, 'a change reached a replica late');
}
