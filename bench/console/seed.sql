-- 100,000 users and 5,000 organisations over a year, 20,000 subscriptions with their events, and a million reports in
-- the last 30 days. One account made a fifth of those. Only the columns that the console reads are true to life.
CREATE TEMP TABLE owners AS
  SELECT n, gen_random_uuid() AS id, now() - interval '365 days' * (n * 7919 % 105000) / 105000 - interval '1 hour' AS at
  FROM generate_series(1, 105000) n;
CREATE INDEX ON owners (n);

INSERT INTO accounts (id, created_at) SELECT id, at FROM owners;
INSERT INTO users (id, email, external_id, created_at)
  SELECT id, 'customer.' || n || '@example.com', 'user_' || n, at FROM owners WHERE n <= 100000;
INSERT INTO organisations (id, name, slug, created_at)
  SELECT id, 'Example ' || n, 'example-' || n, at FROM owners WHERE n > 100000;
INSERT INTO memberships (org_id, user_id, role, created_at)
  SELECT org.id, member.id, 'owner', org.at FROM owners org JOIN owners member ON member.n = org.n - 100000;

INSERT INTO subscriptions (account_id, id, plan_version_id, source, status, seats, started_at, billing_interval, ends_at, trial_end)
  SELECT owners.id, gen_random_uuid(), v.id, 'stripe', CASE WHEN ended IS NULL THEN 'active' ELSE 'canceled' END, 1, at, 'month', ended,
    CASE WHEN n % 3 = 0 THEN at + interval '7 days' END
  FROM owners JOIN plan_versions v ON v.plan = (ARRAY['starter', 'pro', 'team'])[n % 3 + 1],
    LATERAL (SELECT CASE WHEN n % 7 = 0 THEN at + (now() - at) / 2 END AS ended) ending
  WHERE n <= 20000;
INSERT INTO plan_spans (account_id, id, subscription_id, plan_version_id, starts_at, ends_at, anchor_at)
  SELECT account_id, gen_random_uuid(), id, plan_version_id, started_at, ends_at, started_at FROM subscriptions;

INSERT INTO events (account_id, sequence, id, type, products, data, created_at, is_relayed)
  SELECT id, 1, gen_random_uuid(), 'customer.created', '{}', jsonb_build_object('accountId', id), at, true FROM owners;
INSERT INTO events (account_id, sequence, id, type, products, data, created_at, is_relayed)
  SELECT account_id, 1 + row_number() OVER (PARTITION BY account_id ORDER BY at), gen_random_uuid(), type, '{}',
    jsonb_build_object('accountId', account_id, 'subscriptionId', id, 'status', 'active', 'seats', 1, 'interval', 'month'), at, true
  FROM subscriptions, generate_series(started_at, coalesce(ends_at, now()), '1 month') at,
    unnest(ARRAY['subscription.renewed', 'invoice.created', 'payment.succeeded']) type
  ORDER BY at;

INSERT INTO usage_events (account_id, occurred_at, id, kind, product, meter, quantity, delta, period_scope, period_start,
    plan_version_id, usage_after, overage, charged_micros, accrued_micros, recorded_at)
  SELECT id, moment, gen_random_uuid(), 'count', (ARRAY['talk', 'send', 'doc'])[r % 3 + 1],
    (ARRAY['voice_minutes', 'email_sends', 'ai_tokens'])[r % 3 + 1], 1e6, 1e6, 'month', date_trunc('month', moment),
    (SELECT id FROM plan_versions WHERE plan = 'free'), 1e6, 1e6, CASE WHEN r % 4 = 0 THEN 40000 ELSE 0 END, 0, moment
  FROM generate_series(1, 1000000) r JOIN owners ON n = CASE WHEN r % 5 = 0 THEN 1 ELSE r % 30011 + 1 END,
    LATERAL (SELECT now() - interval '30 days' * (1000000 - r) / 1000000 AS moment) timing
  ORDER BY r;
INSERT INTO ledger_entries (account_id, sequence, id, kind, amount_micros, balance_after_micros, product, meter, cause_id, created_at)
  SELECT account_id, row_number() OVER running, id, 'usage', -charged_micros, -sum(charged_micros) OVER running, product, meter, id, recorded_at
  FROM usage_events WHERE charged_micros > 0 WINDOW running AS (PARTITION BY account_id ORDER BY occurred_at, id)
  ORDER BY recorded_at;
