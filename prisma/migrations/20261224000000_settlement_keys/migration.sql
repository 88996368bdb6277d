ALTER TABLE holds ADD COLUMN settlement_key text;

-- Pruning finds a settled hold by its report's key.
CREATE INDEX holds_settlement_key ON holds (account_id, settlement_key) WHERE settlement_key IS NOT NULL;
