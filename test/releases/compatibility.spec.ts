import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { breaksBetween } from '../../scripts/compatibility/breaks.js';
import { ROOT } from '../support/process.js';

const { names, openApi, catalog } = JSON.parse(readFileSync(join(ROOT, 'test/releases/0.1.0/surface.json'), 'utf8'));
const [USAGE, EVENT] = ['/api/billing/usage', 'credits.low'];
// One route and one event of the first release stand for all.
const baseline = JSON.stringify({
  names,
  catalog,
  openApi: { ...openApi, paths: { [USAGE]: openApi.paths[USAGE] }, webhooks: { [EVENT]: openApi.webhooks[EVENT] } },
});

function breaksAfter(change) {
  const surface = JSON.parse(baseline);
  const { paths, webhooks, components } = surface.openApi;
  const { UsageReport: report, UsageAnswer: answer, ...schemas } = components.schemas;
  const parameter = (name) => paths[USAGE].get.parameters.find((one) => one.name === name);
  change({ ...surface, route: paths[USAGE], webhooks, report, answer, schemas, parameter });
  return breaksBetween(JSON.parse(baseline), surface);
}

const [POST, GET] = [`POST ${USAGE}`, `GET ${USAGE}`];
const lose = (names, name) => names.splice(names.indexOf(name), 1);

test.each([
  [`${GET} is gone`, ({ route }) => delete route.get],
  [`${GET}: parameters.query.from is gone`, ({ parameter }) => (parameter('from').name = 'since')],
  [`${GET}: parameters.query.to is newly required`, ({ parameter }) => (parameter('to').required = true)],
  [
    `${GET}: parameters.query.groupBy can no longer be "month"`,
    ({ parameter }) => parameter('groupBy').schema.enum.pop(),
  ],
  [`${POST}: parameters.header.Idempotency-Key is gone`, ({ route }) => route.post.parameters.pop()],
  [`${POST} no longer takes bearer for credentials`, ({ route }) => route.post.security.pop()],
  [`${POST}: body.metadata is gone`, ({ report }) => delete report.properties.metadata],
  [`${POST}: body.timestamp is newly required`, ({ report }) => report.required.push('timestamp')],
  [`${POST}: body.quantity can no longer be string`, ({ report }) => (report.properties.quantity.type = 'number')],
  [`${POST}: body.product can no longer be string`, ({ report }) => (report.properties.product.enum = ['talk'])],
  [`${POST}: body.product has a tighter maxLength`, ({ report }) => (report.properties.product.maxLength = 9)],
  [`${POST}: answer 200.newUsage is gone`, ({ answer }) => delete answer.properties.newUsage],
  [`${POST}: answer 200.newUsage can now be missing`, ({ answer }) => lose(answer.required, 'newUsage')],
  [`${POST}: answer 200.limit can now be null`, ({ answer }) => (answer.properties.limit.type = ['number', 'null'])],
  [
    `${POST}: answer 402.creditsUrl is gone`,
    ({ schemas }) => delete schemas.InsufficientCreditsError.properties.creditsUrl,
  ],
  [`the event ${EVENT} is gone`, ({ webhooks }) => delete webhooks[EVENT]],
  [`the event ${EVENT}.sequence is gone`, ({ schemas }) => delete schemas.CreditsLowEvent.properties.sequence],
  ['the catalog.graceDays is gone', ({ catalog }) => delete catalog.properties.graceDays],
  ...[
    'the setting REDIS_URL',
    'the command billing-hub serve --no-worker',
    'the export verifyWebhook of billing-hub-client',
  ].map((name) => [`${name} is gone`, ({ names }) => lose(names, name)]),
])('it is a break that %s', (expected, change) => {
  expect(breaksAfter(change)).toEqual([expected]);
});

test('additions are no break', () => {
  const breaks = breaksAfter(({ names, route, report, answer, parameter }) => {
    names.push('the setting NEW');
    route.put = route.post;
    report.properties.note = { type: 'object', properties: { text: { type: 'string' } }, required: ['text'] };
    lose(report.required, 'quantity');
    answer.properties.note = { type: 'string' };
    answer.required.push('note');
    parameter('groupBy').schema.enum.push('week');
  });
  expect(breaks).toEqual([]);
});
