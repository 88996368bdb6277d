CREATE TABLE sandbox_objects (
  id text PRIMARY KEY,
  position bigserial NOT NULL UNIQUE,
  type text NOT NULL,
  customer text,
  created bigint NOT NULL,
  data jsonb NOT NULL,
  due_at timestamptz(3)
);
CREATE INDEX sandbox_objects_type_position_idx ON sandbox_objects (type, position);
CREATE INDEX sandbox_objects_customer_type_position_idx ON sandbox_objects (customer, type, position);
CREATE INDEX sandbox_objects_due ON sandbox_objects (due_at) WHERE due_at IS NOT NULL;

CREATE TABLE sandbox_replies (
  key text PRIMARY KEY,
  request_hash text NOT NULL,
  status integer NOT NULL,
  body text NOT NULL,
  created_at timestamptz(3) NOT NULL
);

CREATE TABLE sandbox_deliveries (
  id uuid PRIMARY KEY,
  event_id text NOT NULL,
  attempts integer NOT NULL DEFAULT 0,
  due_at timestamptz(3) NOT NULL
);
CREATE INDEX sandbox_deliveries_due_at_idx ON sandbox_deliveries (due_at);
