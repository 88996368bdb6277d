import { catalogText, PRODUCT } from '../catalog.js';
import { CHECKS_A_MINUTE } from '../rig/rig.js';
import { until } from '../waiting.js';
import { check, report, timed, type Stage } from './stage.js';

/** What one replica learns, the other knows. */
export async function replicas({ rig, findings }: Stage): Promise<void> {
  const [first, second] = rig.replicas;
  const revisions = await rig.postgres.rows('SELECT FROM catalog_revisions');
  findings.same('The number of catalog revisions after three starts at once', revisions.length, 1);

  // A process that waits too long for Redis counts by itself, so a busy machine may need another try.
  let tries = 0;
  await until('a rate limit that the replicas share', async () => {
    const request = check(`limited${tries++}@example.com`);
    for (let n = 0; n < CHECKS_A_MINUTE; n++) await rig.insist(request, n % 2 ? first : second);
    return (await rig.send(request, first)).status === 429;
  });
  console.log(`Two replicas let ${CHECKS_A_MINUTE} checks through between them, at a limit of ${CHECKS_A_MINUTE}.`);

  const terms = { name: 'Drill', products: [PRODUCT] };
  const { id, key } = await rig.insist<{ id: string; key: string }>({ path: '/api/admin/keys', body: terms }, first);
  const keyed = { ...report('keyed@example.com'), key };
  await rig.insist(keyed, second);
  await rig.insist({ method: 'DELETE', path: `/api/admin/keys/${id}` }, first);
  const revoked = await timed(
    until('a revoked key to fail', async () => (await rig.send(keyed, second)).status === 401),
  );
  console.log(`A key that one replica revoked failed on the other after ${revoked.ms} ms.`);

  rig.writeCatalog(catalogText(['new_feature']));
  const applied = await rig.command('catalog', 'apply');
  findings.require(applied.ok, `catalog apply failed: ${applied.output}`);
  const shows = async (replica: typeof first): Promise<boolean> =>
    JSON.stringify(await rig.insist({ path: '/api/billing/plans' }, replica)).includes('new_feature');
  const seen = await timed(until('the new catalog', async () => (await shows(first)) && shows(second)));
  console.log(`Both showed a new catalog ${seen.ms} ms after the command that applied it.`);
}
