CREATE TABLE imported_emails (
  email text PRIMARY KEY,
  user_id uuid NOT NULL
);

CREATE INDEX imported_emails_user_id_idx ON imported_emails (user_id);
