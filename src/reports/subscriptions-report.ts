// Subscriptions as they were at the start and at the end of a month, and what changed between the two.
import type { Read } from '../platform/database/snapshots.js';
import { divideRounded } from '../platform/money/decimal.js';
import { MICROS_PER_UNIT } from '../platform/money/micros.js';
import type { Cell } from './formats.js';
import type { Month } from './month.js';
import type { MonthlyStats, SubscriptionFigures } from './reports.dto.js';

const OF_SUBSCRIPTION = `type LIKE 'subscription.%' AND data ->> 'subscriptionId' = s.id::text`;
const everHad = (condition: string): string =>
  `s.id::text IN (SELECT data ->> 'subscriptionId' FROM events WHERE ${condition})`;

// Most subscriptions never change and many have no trial, so these two spare them the search of their events.
const HAS_CHANGED = everHad(`type = 'subscription.plan_changed'`);
const HAD_TRIAL = `s.trial_end IS NOT NULL OR ${everHad(`type LIKE 'subscription.%' AND data ->> 'status' = 'trialing'`)}`;

/** Each version's JSON is read once, and not once for each subscription. */
const VERSIONS = `(
  SELECT id, plan, (terms -> 'price' ->> 'month')::numeric AS monthly, (terms -> 'price' ->> 'year')::numeric AS yearly,
    terms ->> 'members' = 'per_seat' AS is_per_seat
  FROM plan_versions OFFSET 0
)`;

/**
 * The subscriptions that gave a plan just before each of the moments in $1. A span has the plan version, and only
 * events remember past seats, intervals and statuses. One that began before the hub knew it has the terms of its first
 * event.
 */
const HELD = `
  SELECT step, account_id, plan, standing, CASE WHEN standing = 'paying' THEN coalesce(round(
      CASE term WHEN 'year' THEN yearly WHEN 'month' THEN monthly END * ${MICROS_PER_UNIT}
      * CASE WHEN is_per_seat THEN coalesce((latest ->> 'seats')::integer, seats) ELSE 1 END
      / CASE term WHEN 'year' THEN 12 ELSE 1 END), 0) ELSE 0 END AS mrr
  FROM (
    SELECT step, s.account_id, span.plan_version_id, s.billing_interval, s.seats,
      CASE WHEN ${HAS_CHANGED} THEN (
        SELECT data FROM events WHERE ${OF_SUBSCRIPTION}
        ORDER BY CASE WHEN created_at < moment THEN -sequence ELSE sequence END LIMIT 1
      ) END AS latest,
      CASE WHEN s.source = 'given' THEN 'given' WHEN s.source = 'purchase' THEN 'purchased'
        WHEN NOT (${HAD_TRIAL}) THEN 'paying'
        WHEN coalesce((
          SELECT data ->> 'status' = 'trialing' FROM events
          WHERE ${OF_SUBSCRIPTION} AND created_at < moment AND data ->> 'status' IN ('trialing', 'active')
          ORDER BY sequence DESC LIMIT 1
        ), s.trial_end >= moment) THEN 'trialing' ELSE 'paying' END AS standing
    FROM plan_spans span JOIN subscriptions s ON s.id = span.subscription_id
    JOIN unnest($1::timestamptz[]) WITH ORDINALITY moments (moment, step)
      ON span.starts_at < moment AND coalesce(span.ends_at, 'infinity') >= moment
    WHERE NOT s.is_surplus
    OFFSET 0
  ) held JOIN ${VERSIONS} v ON v.id = plan_version_id,
  LATERAL (SELECT coalesce(latest ->> 'interval', billing_interval) AS term) terms`;

/** From each of several moments to the next. */
const CHANGES_SQL = `
  WITH payers AS MATERIALIZED (
    SELECT step, account_id, sum(mrr) AS mrr FROM (${HELD}) held
    WHERE standing = 'paying' GROUP BY step, account_id
  )
  SELECT step::integer, CASE WHEN was IS NULL THEN 'new' WHEN became IS NULL THEN 'churned'
      WHEN became >= was THEN 'expansion' ELSE 'contraction' END AS change,
    count(*)::integer AS accounts, coalesce(sum(was), 0) AS was, coalesce(sum(became), 0) AS became
  FROM (SELECT step, account_id, mrr AS was FROM payers) opening
  FULL JOIN (SELECT step - 1 AS step, account_id, mrr AS became FROM payers) closing USING (step, account_id)
  GROUP BY step, change`;

const STANDINGS = ['paying', 'trialing', 'given', 'purchased'] as const;

const PLANS_SQL = `
  SELECT plan, ${STANDINGS.map((name) => `count(*) FILTER (WHERE standing = '${name}')::integer AS ${name}`).join()},
    sum(mrr) AS mrr
  FROM (${HELD}) held GROUP BY plan ORDER BY plan`;

const TRIALS_SQL = `
  SELECT count(*) FILTER (WHERE started)::integer AS started, count(*) FILTER (WHERE ended)::integer AS ended,
    count(*) FILTER (WHERE ended AND active)::integer AS converted
  FROM (
    SELECT bool_or(data ->> 'status' = 'trialing' AND data ->> 'previousStatus' IS DISTINCT FROM 'trialing') AS started,
      bool_or(data ->> 'status' <> 'trialing' AND data ->> 'previousStatus' = 'trialing') AS ended,
      bool_or(data ->> 'status' = 'active') AS active
    FROM events WHERE type LIKE 'subscription.%' AND created_at >= $1 AND created_at < $2
    GROUP BY data ->> 'subscriptionId'
  ) trials`;

interface ChangeRow {
  step: number;
  change: 'new' | 'expansion' | 'contraction' | 'churned';
  accounts: number;
  was: string;
  became: string;
}
type PlanRow = Omit<SubscriptionFigures['plans'][number], 'mrr'> & { mrr: string };
type TrialRow = Omit<SubscriptionFigures['trials'], 'conversionRate'>;

export async function subscriptionFigures(read: Read, { start, until }: Month): Promise<SubscriptionFigures> {
  const changes = await read<ChangeRow>(CHANGES_SQL, [start, until]);
  const plans = await read<PlanRow>(PLANS_SQL, [until]);
  const [trials = { started: 0, ended: 0, converted: 0 }] = await read<TrialRow>(TRIALS_SQL, start, until);

  return {
    basis: 'list_price',
    ...movementsOf(changes, 1),
    trials: { ...trials, conversionRate: share(trials.converted, trials.ended) },
    plans: plans.map((row) => ({ ...row, mrr: BigInt(row.mrr) })),
  };
}

/** The months must follow one another. */
export async function movementsByMonth(read: Read, months: Month[]): Promise<MonthlyStats['months']> {
  const changes = await read<ChangeRow>(CHANGES_SQL, [months[0]?.start, ...months.map(({ until }) => until)]);
  return months.map(({ name }, index) => ({ month: name, ...movementsOf(changes, index + 1) }));
}

function movementsOf(rows: ChangeRow[], step: number): Pick<SubscriptionFigures, 'mrr' | 'subscribers'> {
  const changes = rows.filter((row) => row.step === step);
  const rowOf = (name: ChangeRow['change']): ChangeRow | undefined => changes.find(({ change }) => change === name);
  const count = (name: ChangeRow['change']): number => rowOf(name)?.accounts ?? 0;
  const moved = (name: ChangeRow['change']): bigint => BigInt(rowOf(name)?.became ?? 0) - BigInt(rowOf(name)?.was ?? 0);
  const total = (side: 'was' | 'became'): bigint => changes.reduce((sum, row) => sum + BigInt(row[side]), 0n);
  const stayed = count('expansion') + count('contraction');
  const [joined, churned] = [count('new'), count('churned')];
  return {
    mrr: {
      opening: total('was'),
      new: moved('new'),
      expansion: moved('expansion'),
      contraction: moved('contraction'),
      churned: moved('churned'),
      closing: total('became'),
      churnRate: share(-moved('churned'), total('was')),
    },
    subscribers: {
      opening: stayed + churned,
      new: joined,
      churned,
      closing: stayed + joined,
      churnRate: share(churned, stayed + churned),
    },
  };
}

function share(part: bigint | number, whole: bigint | number): bigint | null {
  return whole > 0 ? divideRounded(BigInt(part) * MICROS_PER_UNIT, BigInt(whole)) : null;
}

export const SUBSCRIPTION_COLUMNS = ['basis', 'figure', 'plan', 'value'];

export function subscriptionRows({ basis, plans, ...groups }: SubscriptionFigures): Cell[][] {
  const rowsOf = (group: string, figures: Record<string, Cell>, plan: string | null = null): Cell[][] =>
    Object.entries(figures).map(([name, value]) => [basis, `${group}.${name}`, plan, value]);
  return [
    ...Object.entries(groups).flatMap(([group, figures]) => rowsOf(group, figures)),
    ...plans.flatMap(({ plan, ...figures }) => rowsOf('plans', figures, plan)),
  ];
}
