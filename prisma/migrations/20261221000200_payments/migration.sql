CREATE TABLE stripe_customers (
  account_id uuid PRIMARY KEY REFERENCES accounts,
  customer_id text UNIQUE,
  intent_id uuid NOT NULL,
  email text,
  name text,
  requested_at timestamptz(3) NOT NULL
);

CREATE TABLE checkouts (
  account_id uuid NOT NULL REFERENCES accounts,
  id uuid NOT NULL UNIQUE,
  kind text NOT NULL,
  status text NOT NULL,
  user_id uuid,
  amount_micros bigint NOT NULL CHECK (amount_micros >= 0),
  currency text NOT NULL,
  return_url text NOT NULL,
  cancel_url text,
  idempotency_key text,
  attempt integer NOT NULL DEFAULT 1,
  customer_id text,
  session_id text,
  url text,
  opened_at timestamptz(3),
  payment_id text,
  payment_method_id text,
  created_at timestamptz(3) NOT NULL,
  due_at timestamptz(3),
  leased_until timestamptz(3),
  PRIMARY KEY (account_id, id),
  UNIQUE (account_id, kind, idempotency_key),
  CHECK (status = 'creating' OR num_nulls(customer_id, session_id, url, opened_at) = 0)
);
CREATE INDEX checkouts_customer_id_idx ON checkouts (customer_id);
CREATE INDEX checkouts_due ON checkouts (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX checkouts_leased ON checkouts (leased_until) WHERE leased_until IS NOT NULL;

CREATE TABLE stripe_events (
  id text PRIMARY KEY,
  type text NOT NULL,
  object_id text,
  customer_id text,
  status text NOT NULL,
  failures integer NOT NULL DEFAULT 0,
  last_error text,
  received_at timestamptz(3) NOT NULL,
  due_at timestamptz(3),
  leased_until timestamptz(3)
);
CREATE INDEX stripe_events_due ON stripe_events (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX stripe_events_waiting ON stripe_events (customer_id) WHERE due_at IS NOT NULL;
CREATE INDEX stripe_events_leased ON stripe_events (leased_until) WHERE leased_until IS NOT NULL;
