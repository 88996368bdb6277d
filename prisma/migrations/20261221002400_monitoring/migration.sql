-- A scrape counts these rows, and must not read the others to find them.
CREATE INDEX webhook_deliveries_retrying ON webhook_deliveries (created_at) WHERE status = 'pending' AND failures > 0;
CREATE INDEX webhook_deliveries_failed ON webhook_deliveries (created_at) WHERE status = 'failed';
CREATE INDEX mails_retrying ON mails (created_at) WHERE status = 'pending' AND failures > 0;
CREATE INDEX mails_failed ON mails (created_at) WHERE status = 'failed';
