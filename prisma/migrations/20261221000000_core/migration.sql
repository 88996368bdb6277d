CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;

CREATE TABLE hub_values (
  name text PRIMARY KEY,
  value text NOT NULL
);

CREATE TABLE api_keys (
  id uuid PRIMARY KEY,
  position bigserial NOT NULL UNIQUE,
  name text NOT NULL,
  secret_hash text NOT NULL UNIQUE,
  hint text NOT NULL,
  is_admin boolean NOT NULL,
  products text[] NOT NULL,
  allow_debt boolean NOT NULL,
  origin text NOT NULL,
  created_at timestamptz(3) NOT NULL,
  expires_at timestamptz(3),
  revoked_at timestamptz(3)
);

-- Catalog

CREATE TABLE catalog_revisions (
  id serial PRIMARY KEY,
  content json NOT NULL,
  applied_at timestamptz(3) NOT NULL
);

CREATE TABLE plan_versions (
  id serial PRIMARY KEY,
  plan text NOT NULL,
  version integer NOT NULL,
  terms json NOT NULL,
  created_at timestamptz(3) NOT NULL,
  UNIQUE (plan, version)
);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON plan_versions EXECUTE FUNCTION refuse_change();

-- Accounts and their owners

-- Rows that change with every report leave room in their pages, so that an update touches no index.
CREATE TABLE accounts (
  id uuid PRIMARY KEY,
  balance_micros bigint NOT NULL DEFAULT 0,
  held_micros bigint NOT NULL DEFAULT 0,
  ledger_sequence bigint NOT NULL DEFAULT 0,
  event_sequence bigint NOT NULL DEFAULT 0,
  next_expiry_at timestamptz(3),
  created_at timestamptz(3) NOT NULL
) WITH (fillfactor = 70);
CREATE INDEX accounts_next_expiry ON accounts (next_expiry_at) WHERE next_expiry_at IS NOT NULL;

CREATE TABLE organisations (
  id uuid PRIMARY KEY REFERENCES accounts,
  position bigserial NOT NULL UNIQUE,
  name text NOT NULL,
  slug text NOT NULL UNIQUE,
  created_at timestamptz(3) NOT NULL,
  deleted_at timestamptz(3)
);

CREATE TABLE users (
  id uuid PRIMARY KEY REFERENCES accounts,
  position bigserial NOT NULL UNIQUE,
  email text UNIQUE,
  external_id text UNIQUE,
  clashing_email text,
  is_admin boolean NOT NULL DEFAULT false,
  default_org_id uuid,
  created_at timestamptz(3) NOT NULL
);

CREATE TABLE roles (
  key text PRIMARY KEY,
  permissions text[] NOT NULL
);
INSERT INTO roles VALUES ('owner', '{*}'), ('billing', '{billing:*}'), ('member', '{billing:read}');

CREATE TABLE memberships (
  org_id uuid NOT NULL REFERENCES organisations,
  user_id uuid NOT NULL REFERENCES users,
  position bigserial NOT NULL UNIQUE,
  role text NOT NULL REFERENCES roles,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (org_id, user_id)
);
CREATE INDEX memberships_user_id_idx ON memberships (user_id);

-- A default account ends with the membership.
ALTER TABLE users ADD FOREIGN KEY (default_org_id, id) REFERENCES memberships ON DELETE SET NULL (default_org_id);

CREATE TABLE events (
  account_id uuid NOT NULL,
  sequence bigint NOT NULL,
  id uuid NOT NULL UNIQUE,
  position bigserial NOT NULL UNIQUE,
  type text NOT NULL,
  products text[] NOT NULL,
  data jsonb NOT NULL,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, sequence)
);

-- Plans

CREATE TABLE subscriptions (
  account_id uuid NOT NULL REFERENCES accounts,
  id uuid NOT NULL UNIQUE,
  position bigserial NOT NULL UNIQUE,
  plan_version_id integer NOT NULL REFERENCES plan_versions,
  source text NOT NULL,
  status text NOT NULL,
  seats integer NOT NULL,
  started_at timestamptz(3) NOT NULL,
  ends_at timestamptz(3),
  PRIMARY KEY (account_id, id)
);
CREATE INDEX subscriptions_source_status_ends_at_idx ON subscriptions (source, status, ends_at);

CREATE TABLE plan_spans (
  account_id uuid NOT NULL,
  id uuid NOT NULL,
  subscription_id uuid NOT NULL,
  plan_version_id integer NOT NULL REFERENCES plan_versions,
  starts_at timestamptz(3) NOT NULL,
  ends_at timestamptz(3) CHECK (ends_at >= starts_at),
  anchor_at timestamptz(3),
  first_period_start timestamptz(3),
  first_period_end timestamptz(3),
  PRIMARY KEY (account_id, id),
  FOREIGN KEY (account_id, subscription_id) REFERENCES subscriptions
);

-- Credits and usage. The tables that a report writes have no foreign keys: each check would cost a lookup, and
-- the writer already holds the account's row.

CREATE TABLE ledger_entries (
  account_id uuid NOT NULL,
  sequence bigint NOT NULL,
  id uuid NOT NULL,
  kind text NOT NULL,
  amount_micros bigint NOT NULL,
  balance_after_micros bigint NOT NULL,
  product text,
  meter text,
  cause_id uuid,
  reason text,
  once_key text,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, sequence)
);
CREATE UNIQUE INDEX ledger_entries_once ON ledger_entries (account_id, once_key) WHERE once_key IS NOT NULL;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger_entries EXECUTE FUNCTION refuse_change();

CREATE TABLE credit_grants (
  account_id uuid NOT NULL REFERENCES accounts,
  id uuid NOT NULL,
  sequence bigint NOT NULL,
  kind text NOT NULL,
  amount_micros bigint NOT NULL,
  remaining_micros bigint NOT NULL CHECK (remaining_micros BETWEEN 0 AND amount_micros),
  priority integer NOT NULL,
  expires_at timestamptz(3),
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, id)
);

CREATE TABLE usage_events (
  account_id uuid NOT NULL,
  occurred_at timestamptz(3) NOT NULL,
  id uuid NOT NULL,
  kind text NOT NULL,
  product text COLLATE "C" NOT NULL,
  meter text COLLATE "C" NOT NULL,
  user_id uuid,
  idempotency_key text COLLATE "C",
  quantity bigint NOT NULL,
  delta bigint NOT NULL,
  period_scope text COLLATE "C" NOT NULL,
  period_start timestamptz(3) NOT NULL,
  plan_version_id integer,
  usage_after bigint NOT NULL,
  overage bigint NOT NULL,
  charged_micros bigint NOT NULL,
  accrued_micros bigint NOT NULL,
  metadata text,
  recorded_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, occurred_at, id)
);

-- Apart from the events, so that a key stays unique however they are partitioned, and has one index to be found by.
CREATE TABLE usage_receipts (
  account_id uuid NOT NULL,
  idempotency_key text COLLATE "C" NOT NULL,
  product text COLLATE "C" NOT NULL,
  meter text COLLATE "C" NOT NULL,
  kind text NOT NULL,
  quantity bigint NOT NULL,
  usage_after bigint NOT NULL,
  included bigint,
  remaining bigint,
  charged_micros bigint NOT NULL,
  balance_after_micros bigint NOT NULL,
  recorded_at timestamptz(3) NOT NULL,
  PRIMARY KEY (account_id, idempotency_key, product, meter)
);

CREATE TABLE usage_counters (
  account_id uuid NOT NULL,
  product text COLLATE "C" NOT NULL,
  period_start timestamptz(3) NOT NULL,
  meter text COLLATE "C" NOT NULL,
  period_scope text COLLATE "C" NOT NULL,
  used bigint NOT NULL,
  held bigint NOT NULL DEFAULT 0,
  overage bigint NOT NULL,
  charged_micros bigint NOT NULL,
  accrued_micros bigint NOT NULL,
  alerted_percent smallint NOT NULL,
  PRIMARY KEY (account_id, period_start, product, meter, period_scope)
) WITH (fillfactor = 70);

CREATE TABLE gauge_levels (
  account_id uuid NOT NULL,
  product text COLLATE "C" NOT NULL,
  meter text COLLATE "C" NOT NULL,
  level bigint NOT NULL,
  changed_at timestamptz(3) NOT NULL,
  carry_due_at timestamptz(3),
  PRIMARY KEY (account_id, product, meter)
) WITH (fillfactor = 70);
CREATE INDEX gauge_levels_carry_due ON gauge_levels (carry_due_at) WHERE carry_due_at IS NOT NULL;
