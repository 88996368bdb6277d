CREATE TABLE mails (
  id uuid PRIMARY KEY,
  position bigserial NOT NULL UNIQUE,
  kind text NOT NULL,
  recipient text NOT NULL,
  subject text NOT NULL,
  text text NOT NULL,
  html text NOT NULL,
  status text NOT NULL,
  failures integer NOT NULL DEFAULT 0,
  last_error text,
  created_at timestamptz(3) NOT NULL,
  due_at timestamptz(3),
  leased_until timestamptz(3)
);
CREATE INDEX mails_listed ON mails (recipient, position);
CREATE INDEX mails_due ON mails (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX mails_leased ON mails (leased_until) WHERE leased_until IS NOT NULL;
