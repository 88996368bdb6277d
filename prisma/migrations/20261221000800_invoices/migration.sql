CREATE TABLE invoices (
  account_id uuid NOT NULL REFERENCES accounts,
  id text NOT NULL,
  position bigserial NOT NULL,
  customer_id text NOT NULL,
  subscription_id uuid,
  kind text NOT NULL,
  number text,
  status text NOT NULL,
  total_micros bigint NOT NULL,
  due_micros bigint NOT NULL,
  currency text NOT NULL,
  lines jsonb NOT NULL,
  url text,
  pdf_url text,
  payment_id text,
  failure_key text,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, id)
);
CREATE INDEX invoices_payment_id_idx ON invoices (payment_id);

CREATE TABLE refunds (
  account_id uuid NOT NULL REFERENCES accounts,
  id text NOT NULL,
  payment_id text NOT NULL,
  status text NOT NULL,
  amount_micros bigint NOT NULL,
  currency text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, id)
);
CREATE INDEX refunds_payment_id_idx ON refunds (payment_id);

CREATE TABLE overage_periods (
  id uuid PRIMARY KEY,
  account_id uuid NOT NULL REFERENCES accounts,
  starts_at timestamptz(3) NOT NULL,
  due_at timestamptz(3),
  leased_until timestamptz(3)
);
CREATE INDEX overage_periods_due ON overage_periods (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX overage_periods_leased ON overage_periods (leased_until) WHERE leased_until IS NOT NULL;
CREATE INDEX overage_periods_account_id_idx ON overage_periods (account_id);

CREATE TABLE overage_bills (
  account_id uuid NOT NULL REFERENCES accounts,
  id uuid NOT NULL UNIQUE,
  position bigserial NOT NULL,
  subscription_id uuid NOT NULL,
  status text NOT NULL,
  currency text NOT NULL,
  automatic_tax boolean NOT NULL,
  customer_id text,
  invoice_id text,
  key_version integer NOT NULL DEFAULT 1,
  failures integer NOT NULL DEFAULT 0,
  declines integer NOT NULL DEFAULT 0,
  unpaid_since timestamptz(3),
  next_attempt_at timestamptz(3),
  created_at timestamptz(3) NOT NULL,
  due_at timestamptz(3),
  leased_until timestamptz(3),
  PRIMARY KEY (account_id, id)
);
CREATE INDEX overage_bills_due ON overage_bills (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX overage_bills_leased ON overage_bills (leased_until) WHERE leased_until IS NOT NULL;

CREATE TABLE overage_lines (
  account_id uuid NOT NULL,
  bill_id uuid NOT NULL,
  product text COLLATE "C" NOT NULL,
  meter text COLLATE "C" NOT NULL,
  description text NOT NULL,
  credited_micros bigint NOT NULL CHECK (credited_micros >= 0),
  invoiced_micros bigint NOT NULL CHECK (invoiced_micros >= 0),
  carried_micros bigint NOT NULL CHECK (carried_micros >= 0),
  PRIMARY KEY (account_id, bill_id, product, meter),
  FOREIGN KEY (account_id, bill_id) REFERENCES overage_bills
);

CREATE TABLE overage_portions (
  account_id uuid NOT NULL,
  bill_id uuid NOT NULL,
  product text COLLATE "C" NOT NULL,
  meter text COLLATE "C" NOT NULL,
  period_scope text COLLATE "C" NOT NULL,
  period_start timestamptz(3) NOT NULL,
  accrued_micros bigint NOT NULL CHECK (accrued_micros > 0),
  PRIMARY KEY (account_id, bill_id, product, meter, period_scope, period_start),
  FOREIGN KEY (account_id, bill_id) REFERENCES overage_bills
);

-- Only the reports that run up a gauge's overage enter it, so it costs the others nothing.
CREATE INDEX usage_events_gauge_accruals ON usage_events (account_id) WHERE period_scope = 'month' AND accrued_micros <> 0;
