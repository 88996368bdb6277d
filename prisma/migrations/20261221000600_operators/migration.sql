CREATE INDEX users_admins ON users (id) WHERE is_admin;
CREATE INDEX users_clashing ON users (position) WHERE clashing_email IS NOT NULL;

CREATE TABLE audit_entries (
  id uuid PRIMARY KEY,
  position bigserial NOT NULL UNIQUE,
  actor_kind text NOT NULL,
  actor_id uuid,
  actor_name text NOT NULL,
  action text NOT NULL,
  target_id text,
  account_id uuid,
  input text,
  status integer,
  created_at timestamptz(3) NOT NULL
);
CREATE INDEX audit_entries_account_id_position_idx ON audit_entries (account_id, position);

CREATE TABLE customer_syncs (
  id uuid PRIMARY KEY REFERENCES accounts,
  failures integer NOT NULL DEFAULT 0,
  due_at timestamptz(3),
  next_at timestamptz(3),
  leased_until timestamptz(3)
);
CREATE INDEX customer_syncs_due ON customer_syncs (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX customer_syncs_leased ON customer_syncs (leased_until) WHERE leased_until IS NOT NULL;
