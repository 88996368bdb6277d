-- What a report must know of these lies in the row that it locks anyway.
ALTER TABLE accounts
  ADD COLUMN held_spend_micros bigint NOT NULL DEFAULT 0,
  ADD COLUMN spend_cap_micros bigint CHECK (spend_cap_micros >= 0),
  ADD COLUMN spend_month timestamptz(3),
  ADD COLUMN spend_micros bigint NOT NULL DEFAULT 0,
  ADD COLUMN earlier_spend_micros bigint NOT NULL DEFAULT 0,
  ADD COLUMN earliest_spend_micros bigint NOT NULL DEFAULT 0,
  ADD COLUMN cap_alerted_month timestamptz(3),
  ADD COLUMN reload_enabled boolean NOT NULL DEFAULT false,
  ADD COLUMN reload_threshold_micros bigint,
  ADD COLUMN reload_amount_micros bigint,
  ADD COLUMN reload_wanted_at timestamptz(3),
  ADD COLUMN has_deals boolean NOT NULL DEFAULT false;
CREATE INDEX accounts_reload_wanted ON accounts (reload_wanted_at) WHERE reload_wanted_at IS NOT NULL;

ALTER TABLE usage_counters
  ADD COLUMN held_micros bigint NOT NULL DEFAULT 0,
  ADD COLUMN held_spend_micros bigint NOT NULL DEFAULT 0;

CREATE TABLE holds (
  account_id uuid NOT NULL,
  id uuid NOT NULL UNIQUE,
  product text COLLATE "C" NOT NULL,
  meter text COLLATE "C" NOT NULL,
  user_id uuid,
  quantity bigint NOT NULL,
  period_scope text COLLATE "C" NOT NULL,
  period_start timestamptz(3) NOT NULL,
  status text NOT NULL,
  placed_at timestamptz(3) NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, id)
);
CREATE INDEX holds_open ON holds (expires_at) WHERE status = 'open';

CREATE TABLE deals (
  account_id uuid NOT NULL REFERENCES accounts,
  id uuid NOT NULL,
  product text NOT NULL,
  terms json NOT NULL,
  starts_at timestamptz(3) NOT NULL,
  ends_at timestamptz(3) CHECK (ends_at >= starts_at),
  due_at timestamptz(3),
  PRIMARY KEY (account_id, id)
);
CREATE INDEX deals_due ON deals (due_at) WHERE due_at IS NOT NULL;
