import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { ok } from '../support/api-client.js';
import { eventually } from '../support/eventually.js';
import { times, useHub } from '../support/hub.js';
import { ROOT, runCli } from '../support/process.js';

const START = readFileSync(join(ROOT, 'catalog.yaml'), 'utf8');
const hub = useHub({ catalog: START });
const path = () => join(hub.folder, 'catalog.yaml');
const plans = (query?) => ok(hub.anonymous.get('/api/billing/plans', query));
const listed = async (key) => (await plans()).data.find((plan) => plan.key === key);

/** Writes a changed copy of the catalog in force. */
function draft(change, name = 'draft.yaml') {
  const catalog = parse(readFileSync(path(), 'utf8'));
  change(catalog);
  writeFileSync(join(hub.folder, name), stringify(catalog));
  return name;
}

async function apply(change) {
  const before = await plans();
  const { stdout, stderr } = await hub.cli('catalog', 'apply', draft(change, 'catalog.yaml'));
  expect(stdout + stderr).toMatch(/Applied.\n$/);
  await eventually(async () => expect(await plans()).not.toEqual(before));
  return stdout;
}

describe('GET /plans', () => {
  test('a caller who always names its user gets the same', async () => {
    expect(await plans(hub.newUser().subject)).toEqual(await plans());
  });

  test('gives anyone what a pricing page needs', async () => {
    const answer = await plans();
    expect(answer.data.map(({ key }) => key)).toEqual(['free', 'doc_lifetime', 'early_adopter', 'team']);
    expect(answer).toMatchObject({ currency: 'usd', creditAmounts: [10, 25, 50, 100], nextCursor: null });
    expect(answer.data[3]).toMatchObject({
      version: 1,
      price: { month: 29, year: 290 },
      members: 'per_seat',
      products: { local: { limits: { api_calls: -1 } } },
      overage: { pay: 'invoice', rates: { storage_mb: { per: 1024, tiers: [{ upTo: null, price: 0.05 }] } } },
    });
  });

  test('filters by product, and pages', async () => {
    const first = await plans({ product: 'LOCAL', limit: 1 });
    const second = await plans({ product: 'local', limit: 1, cursor: first.nextCursor });
    expect([first, second]).toMatchObject([
      { data: [{ key: 'early_adopter' }] },
      { data: [{ key: 'team' }], nextCursor: null },
    ]);
    const { status, body } = await hub.anonymous.get('/api/billing/plans', { product: 'tolk' });
    expect([status, body.message]).toEqual([400, expect.stringContaining('did you mean "talk"?')]);
  });
});

describe('the catalog commands', () => {
  test('check needs no database, and fails with the line of a fault', async () => {
    const valid = await runCli(['catalog', 'check', path()]);
    expect(valid).toMatchObject({ status: 0, stdout: expect.stringContaining('products: 4, plans: 4, meters: 6') });
    writeFileSync(join(hub.folder, 'bad.yaml'), START.replace('graceDays: 7', 'graceDays: soon'));
    const invalid = await hub.cli('catalog', 'check', 'bad.yaml');
    expect(invalid).toMatchObject({
      status: 1,
      stderr: 'bad.yaml:4: graceDays must be a whole number from 0 to 365\n',
    });
  });

  test('diff shows the changes, and makes none', async () => {
    const file = draft((catalog) => (catalog.plans.team.price.month = 35));
    expect((await hub.cli('catalog', 'diff', file)).stdout).toBe(
      '~ plans.team.price.month: 29 → 35\nThe plan team gets version 2.\n' +
        'Stripe: make the price team_month_v2_3500usd.\nStripe: make the price team_year_v2_29000usd.\n' +
        'Nothing was changed.\n',
    );
    expect(await hub.sql('SELECT 1 FROM catalog_revisions')).toHaveLength(1);
  });

  test('another currency or meter kind is refused, with all that came with it', async () => {
    const file = draft((catalog) => {
      catalog.currency = 'eur';
      catalog.meters.api_calls.kind = 'gauge';
      catalog.plans.team.price.month = 35;
    });
    const { status, stderr } = await hub.cli('catalog', 'apply', file);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^draft.yaml:1: currency must stay usd.*\n.*:\d+: meters.api_calls.kind must stay counter/);
    expect(await hub.sql('SELECT 1 FROM catalog_revisions')).toHaveLength(1);
  });

  test('applying one file twice at once makes one version', async () => {
    draft((catalog) => (catalog.plans.team.price.month = 35), 'catalog.yaml');
    const runs = await times(2, () => hub.cli('catalog', 'apply'));
    const lastLines = runs.map(({ stdout }) => stdout.trim().split('\n').at(-1));
    expect(lastLines.sort()).toEqual(['Applied.', 'The catalog in force is the same.']);
    await eventually(async () => expect(await listed('team')).toMatchObject({ version: 2, price: { month: 35 } }));
  });
});

describe('plan versions', () => {
  test('subscribers keep their limits and rates, and accounts on the default plan follow the newest', async () => {
    const subscriber = await hub.user({ plan: 'early_adopter', credits: 1 });
    const free = await hub.user();
    await free.report('talk', 'voice_minute', 10);
    await apply(({ plans, rates }) => {
      plans.early_adopter.products.talk.limits.voice_minutes = 500;
      plans.free.products.talk.limits.voice_minutes = 60;
      rates.subscriber.voice_minutes.price = 0.03;
    });
    const newcomer = await hub.user({ plan: 'early_adopter', credits: 1 });
    expect(await subscriber.report('talk', 'voice_minute', 1001)).toMatchObject({ limit: 1000, chargedCredits: 0.02 });
    expect(await newcomer.report('talk', 'voice_minute', 501)).toMatchObject({ limit: 500, chargedCredits: 0.03 });
    expect((await free.entitlement('talk')).remaining.voice_minutes).toBe(50);
  });

  test('a late report is priced by the catalog of its moment', async () => {
    const user = await hub.user({ credits: 1 });
    const timestamp = (await hub.advance({ days: 1 })).toISOString();
    await hub.advance({ days: 30 });
    await apply(({ plans, rates }) => {
      plans.free.products.send.limits.email_sends = 100;
      rates.standard.email_sends.price = 0.005;
    });
    const late = await user.report('send', 'email_send', 301, { timestamp });
    expect(late).toMatchObject({ limit: 300, chargedCredits: 0.002 });
    expect(await user.report('send', 'email_send', 101)).toMatchObject({ limit: 100, chargedCredits: 0.005 });
  });

  test('a removed plan stays with those who have it, and new wording makes no version', async () => {
    const owner = await hub.user({ plan: 'doc_lifetime' });
    const printed = await apply(({ plans }) => {
      delete plans.doc_lifetime;
      plans.team.description = 'For companies';
      plans.partner = { rank: 30, products: { talk: {} } };
    });
    expect(printed.match(/The plan .*/g)).toEqual(['The plan partner gets version 1.']);
    expect((await plans()).data.map(({ key }) => key)).toEqual(['free', 'early_adopter', 'team']);
    expect((await owner.entitlement('doc')).plan).toBe('doc_lifetime');
    expect((await hub.newUser().tryGive('doc_lifetime')).body.message).toContain('is not offered any more');
  });

  test('the database refuses to change a stored version', async () => {
    await expect(hub.sql("UPDATE plan_versions SET terms = '{}'")).rejects.toThrow('append-only');
  });

  test('in a folder without a catalog, the built-in example does not replace the stored one', async () => {
    const before = await plans();
    rmSync(path());
    await hub.restart();
    expect((await hub.cli('catalog', 'apply')).stderr).toContain('There is no catalog.yaml here');
    expect(await plans()).toEqual(before);
  });
});
