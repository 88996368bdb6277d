ALTER TABLE events ADD COLUMN is_relayed boolean NOT NULL DEFAULT false;
CREATE INDEX events_unrelayed ON events (position) WHERE NOT is_relayed;
CREATE INDEX events_created ON events (created_at);

CREATE TABLE webhook_endpoints (
  id uuid PRIMARY KEY,
  position bigserial NOT NULL UNIQUE,
  url text NOT NULL,
  description text,
  events text[] NOT NULL,
  products text[] NOT NULL,
  secret text NOT NULL,
  old_secrets jsonb NOT NULL DEFAULT '[]',
  after_event bigint NOT NULL,
  failing_since timestamptz(3),
  disabled_at timestamptz(3),
  disabled_reason text,
  created_at timestamptz(3) NOT NULL
);

CREATE TABLE webhook_deliveries (
  id uuid PRIMARY KEY,
  position bigserial NOT NULL UNIQUE,
  endpoint_id uuid NOT NULL REFERENCES webhook_endpoints ON DELETE CASCADE,
  event_id uuid NOT NULL,
  type text NOT NULL,
  body text NOT NULL,
  status text NOT NULL,
  failures integer NOT NULL DEFAULT 0,
  created_at timestamptz(3) NOT NULL,
  due_at timestamptz(3),
  leased_until timestamptz(3),
  UNIQUE (endpoint_id, event_id)
);
CREATE INDEX webhook_deliveries_listed ON webhook_deliveries (endpoint_id, position);
CREATE INDEX webhook_deliveries_due ON webhook_deliveries (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX webhook_deliveries_lane ON webhook_deliveries (endpoint_id, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX webhook_deliveries_leased ON webhook_deliveries (endpoint_id, leased_until) WHERE leased_until IS NOT NULL;

CREATE TABLE webhook_attempts (
  delivery_id uuid NOT NULL REFERENCES webhook_deliveries ON DELETE CASCADE,
  position bigserial NOT NULL,
  status integer,
  duration_ms integer NOT NULL,
  response text,
  error text,
  created_at timestamptz(3) NOT NULL,
  PRIMARY KEY (delivery_id, position)
);
