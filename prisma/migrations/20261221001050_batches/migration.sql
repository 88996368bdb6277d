CREATE TABLE usage_batches (
  id uuid PRIMARY KEY,
  products text[] NOT NULL,
  request_hash text NOT NULL,
  request text,
  size integer NOT NULL,
  results text,
  received_at timestamptz(3) NOT NULL,
  completed_at timestamptz(3),
  due_at timestamptz(3),
  leased_until timestamptz(3)
);
CREATE INDEX usage_batches_due ON usage_batches (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX usage_batches_leased ON usage_batches (leased_until) WHERE leased_until IS NOT NULL;
