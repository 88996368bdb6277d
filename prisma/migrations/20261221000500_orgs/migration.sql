ALTER TABLE organisations ADD created_by uuid REFERENCES users, DROP CONSTRAINT organisations_slug_key;
-- Deleting an organisation frees its slug.
CREATE UNIQUE INDEX organisations_slug ON organisations (slug) WHERE deleted_at IS NULL;
CREATE INDEX organisations_created_by ON organisations (created_by);

ALTER TABLE roles
  ADD position bigserial NOT NULL UNIQUE,
  ADD name text,
  ADD description text,
  ADD is_built_in boolean NOT NULL DEFAULT false,
  ADD is_default boolean NOT NULL DEFAULT false;
UPDATE roles SET name = initcap(key), is_built_in = true, is_default = key = 'member';
ALTER TABLE roles ALTER name SET NOT NULL;
CREATE UNIQUE INDEX roles_one_default ON roles (is_default) WHERE is_default;

CREATE TABLE invitations (
  id uuid PRIMARY KEY,
  position bigserial NOT NULL UNIQUE,
  org_id uuid NOT NULL REFERENCES organisations,
  email text NOT NULL,
  role text NOT NULL REFERENCES roles,
  token_hash text NOT NULL UNIQUE,
  invited_by uuid REFERENCES users,
  created_at timestamptz(3) NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  UNIQUE (org_id, email)
);
