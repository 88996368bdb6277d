CREATE TABLE catalog_syncs (
  id serial PRIMARY KEY,
  failures integer NOT NULL DEFAULT 0,
  due_at timestamptz(3) NOT NULL
);

CREATE TABLE plan_products (
  plan text PRIMARY KEY,
  name text NOT NULL,
  is_active boolean NOT NULL
);

CREATE TABLE reconciliation (
  id integer PRIMARY KEY CHECK (id = 1),
  due_at timestamptz(3) NOT NULL,
  cursor text,
  started_at timestamptz(3),
  covered_until timestamptz(3)
);
INSERT INTO reconciliation (id, due_at) VALUES (1, 'epoch');

ALTER TABLE stripe_events ADD COLUMN position bigserial NOT NULL UNIQUE;
CREATE INDEX stripe_events_status ON stripe_events (status, position) WHERE status <> 'synced';
