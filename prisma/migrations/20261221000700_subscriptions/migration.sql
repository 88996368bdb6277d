ALTER TABLE subscriptions
  ADD COLUMN stripe_id text UNIQUE,
  ADD COLUMN checkout_id uuid UNIQUE,
  ADD COLUMN is_surplus boolean NOT NULL DEFAULT false,
  ADD COLUMN billing_interval text,
  ADD COLUMN anchor_at timestamptz(3),
  ADD COLUMN term_end timestamptz(3),
  ADD COLUMN trial_end timestamptz(3),
  ADD COLUMN failing_since timestamptz(3),
  ADD COLUMN overdue_since timestamptz(3),
  ADD COLUMN next_plan_version_id integer REFERENCES plan_versions,
  ADD COLUMN next_interval text,
  ADD COLUMN next_seats integer,
  ADD COLUMN next_at timestamptz(3),
  ADD COLUMN renewal_invoice_id text,
  ADD COLUMN payment_method_id text,
  ADD COLUMN card jsonb,
  ADD COLUMN has_access boolean NOT NULL DEFAULT false,
  ADD COLUMN reminded_of timestamptz(3),
  ADD COLUMN due_at timestamptz(3);
DROP INDEX subscriptions_source_status_ends_at_idx;
CREATE INDEX subscriptions_due ON subscriptions (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX subscriptions_plan_version_id_status_idx ON subscriptions (plan_version_id, status);

CREATE TABLE subscription_requests (
  account_id uuid NOT NULL REFERENCES accounts,
  idempotency_key text NOT NULL,
  request text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, idempotency_key)
);

ALTER TABLE checkouts
  ADD COLUMN plan_version_id integer REFERENCES plan_versions,
  ADD COLUMN billing_interval text,
  ADD COLUMN seats integer,
  ADD COLUMN promo_code text,
  ADD COLUMN trial_days integer NOT NULL DEFAULT 0;
CREATE INDEX checkouts_trials ON checkouts (user_id) WHERE trial_days > 0;

CREATE TABLE plan_prices (
  plan_version_id integer NOT NULL REFERENCES plan_versions,
  term text NOT NULL,
  price_id text NOT NULL UNIQUE,
  PRIMARY KEY (plan_version_id, term)
);
