ALTER TABLE stripe_customers ADD COLUMN history_sequence bigint NOT NULL DEFAULT 0;

ALTER TABLE users ADD COLUMN erased_at timestamptz(3);

CREATE TABLE erasures (
  id uuid PRIMARY KEY,
  addresses text[] NOT NULL,
  external_ids text[] NOT NULL,
  created_at timestamptz(3) NOT NULL,
  due_at timestamptz(3),
  leased_until timestamptz(3)
);
