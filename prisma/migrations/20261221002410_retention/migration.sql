CREATE TABLE usage_sums (
  account_id uuid NOT NULL,
  occurred_at timestamptz(3) NOT NULL,
  id uuid NOT NULL,
  recorded_at timestamptz(3) NOT NULL,
  kind text NOT NULL,
  product text COLLATE "C" NOT NULL,
  meter text COLLATE "C" NOT NULL,
  user_id uuid,
  period_scope text COLLATE "C" NOT NULL,
  period_start timestamptz(3) NOT NULL,
  plan_version_id integer,
  reports integer NOT NULL,
  charges integer NOT NULL,
  quantity bigint NOT NULL,
  delta numeric(30) NOT NULL,
  usage_after bigint NOT NULL,
  overage bigint NOT NULL,
  charged_micros bigint NOT NULL,
  accrued_micros bigint NOT NULL,
  raised_micros numeric(30) NOT NULL,
  PRIMARY KEY (account_id, occurred_at, id)
);
CREATE INDEX usage_sums_gauge_accruals ON usage_sums (account_id) WHERE period_scope = 'month' AND accrued_micros <> 0;

-- Whatever adds up usage reads this, and so gives the same before and after pruning. Count with sum(reports).
CREATE VIEW all_usage AS
  SELECT account_id, occurred_at, recorded_at, kind, product, meter, user_id, period_scope, period_start, plan_version_id,
    1 AS reports, quantity, delta::numeric(30) AS delta, usage_after, overage, charged_micros, accrued_micros,
    greatest(accrued_micros, 0)::numeric(30) AS raised_micros
  FROM usage_events
  UNION ALL
  SELECT account_id, occurred_at, recorded_at, kind, product, meter, user_id, period_scope, period_start, plan_version_id,
    reports, quantity, delta, usage_after, overage, charged_micros, accrued_micros, raised_micros
  FROM usage_sums;

CREATE TABLE prunings (
  name text PRIMARY KEY,
  due_at timestamptz(3) NOT NULL,
  cursor text
);

CREATE INDEX holds_unused ON holds (expires_at) WHERE status IN ('released', 'expired');
CREATE INDEX usage_batches_completed ON usage_batches (completed_at);
CREATE INDEX webhook_deliveries_created ON webhook_deliveries (created_at);
CREATE INDEX mails_created ON mails (created_at);
CREATE INDEX stripe_events_received ON stripe_events (received_at);

-- A customer's export would otherwise read all of both tables.
CREATE INDEX events_members_added ON events ((data -> 'member' ->> 'id')) WHERE type = 'org.member_added';
CREATE INDEX audit_entries_actor ON audit_entries (actor_id);
