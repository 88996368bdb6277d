ALTER TABLE accounts
  ADD COLUMN reload_cap_micros bigint CHECK (reload_cap_micros > 0),
  ADD COLUMN reload_cap_alerted_month timestamptz(3),
  ADD COLUMN reload_failures integer NOT NULL DEFAULT 0;

CREATE TABLE reloads (
  account_id uuid NOT NULL REFERENCES accounts,
  id uuid NOT NULL UNIQUE,
  status text NOT NULL,
  amount_micros bigint NOT NULL CHECK (amount_micros > 0),
  currency text NOT NULL,
  customer_id text,
  payment_method_id text,
  payment_id text,
  failures integer NOT NULL DEFAULT 0,
  created_at timestamptz(3) NOT NULL,
  due_at timestamptz(3),
  leased_until timestamptz(3),
  PRIMARY KEY (account_id, id)
);
CREATE UNIQUE INDEX reloads_in_flight ON reloads (account_id) WHERE status IN ('pending', 'unknown', 'processing');
CREATE INDEX reloads_due ON reloads (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX reloads_leased ON reloads (leased_until) WHERE leased_until IS NOT NULL;
CREATE INDEX reloads_payment_id_idx ON reloads (payment_id);
CREATE INDEX checkouts_payment ON checkouts (payment_id) WHERE payment_id IS NOT NULL;

CREATE TABLE disputes (
  account_id uuid NOT NULL REFERENCES accounts,
  id text NOT NULL,
  payment_id text NOT NULL,
  status text NOT NULL,
  amount_micros bigint NOT NULL,
  currency text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, id)
);
CREATE INDEX disputes_payment_id_idx ON disputes (payment_id);

CREATE TABLE take_backs (
  account_id uuid NOT NULL REFERENCES accounts,
  cause_id uuid NOT NULL,
  paid_micros bigint NOT NULL,
  refund_micros bigint NOT NULL DEFAULT 0,
  dispute_micros bigint NOT NULL DEFAULT 0,
  has_ended_plan boolean NOT NULL DEFAULT false,
  PRIMARY KEY (account_id, cause_id)
);
