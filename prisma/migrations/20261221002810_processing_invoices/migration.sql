ALTER TABLE invoices ADD COLUMN is_processing boolean NOT NULL DEFAULT false;
