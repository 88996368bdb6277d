-- The operator's list of accounts runs newest first over both kinds of owner.
CREATE INDEX users_created ON users (created_at, id);
CREATE INDEX organisations_created ON organisations (created_at, id);

-- A timeline passes over a busy account's many other rows with these. A charged report writes to neither.
CREATE INDEX ledger_entries_not_usage ON ledger_entries (account_id, sequence) WHERE kind <> 'usage';
CREATE INDEX usage_events_accruals ON usage_events (account_id, occurred_at, id) WHERE accrued_micros <> 0;

-- MRR reads each subscription's past seats and status from its events.
CREATE INDEX events_of_subscription ON events ((data ->> 'subscriptionId'), sequence) WHERE type LIKE 'subscription.%';
CREATE INDEX events_of_changes ON events ((data ->> 'subscriptionId')) WHERE type = 'subscription.plan_changed';
CREATE INDEX events_of_trials ON events ((data ->> 'subscriptionId'))
  WHERE type LIKE 'subscription.%' AND data ->> 'status' = 'trialing';
