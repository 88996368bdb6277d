// What a customer's export holds. Each query takes the user's id.

const units = (column: string, name: string): string => `trim_scale(${column} * 0.000001) AS "${name}"`;
const time = (column: string, name: string): string =>
  `to_char(${column} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') AS "${name}"`;
const CREATED = time('created_at', 'createdAt');
/** With the organisations that they were ever in, where only what they did themselves is theirs. */
const THEIR_ROWS = `(account_id = $1 OR user_id = $1) AND account_id = ANY ($1::uuid || ARRAY(
  SELECT account_id FROM events WHERE type = 'org.member_added' AND data -> 'member' ->> 'id' = $1::uuid::text))`;
const EMAIL = '(SELECT email FROM users WHERE id = $1)';

export const CUSTOMER_SQL = `
  SELECT id, users.email, external_id AS "userId", is_admin AS admin, customer_id AS "stripeCustomerId",
    ${units('balance_micros', 'balance')}, ${units('spend_cap_micros', 'spendCap')}, reload_enabled AS "autoReload",
    ${time('users.created_at', 'createdAt')}, ${time('erased_at', 'erasedAt')}
  FROM users JOIN accounts USING (id) LEFT JOIN stripe_customers ON account_id = id WHERE id = $1`;

export const SECTIONS = {
  importedEmails: 'SELECT email FROM imported_emails WHERE user_id = $1 ORDER BY email',
  memberships: `
    SELECT org_id AS "orgId", name, role, ${time('m.created_at', 'createdAt')}
    FROM memberships m JOIN organisations ON id = org_id WHERE user_id = $1 ORDER BY m.position`,
  invitations: `SELECT org_id AS "orgId", role, ${CREATED} FROM invitations WHERE email = ${EMAIL} ORDER BY position`,
  subscriptions: `
    SELECT s.id, plan, version, source, status, seats, billing_interval AS interval, card,
      ${time('started_at', 'startedAt')}, ${time('ends_at', 'endsAt')}
    FROM subscriptions s JOIN plan_versions v ON v.id = plan_version_id WHERE account_id = $1 ORDER BY position`,
  deals: `
    SELECT product, terms, ${time('starts_at', 'startsAt')}, ${time('ends_at', 'endsAt')}
    FROM deals WHERE account_id = $1 ORDER BY starts_at`,
  transactions: `
    SELECT id, kind, ${units('amount_micros', 'amount')}, ${units('balance_after_micros', 'balanceAfter')},
      product, meter, reason, ${CREATED}
    FROM ledger_entries WHERE account_id = $1 ORDER BY sequence`,
  invoices: `
    SELECT id, number, kind, status, ${units('total_micros', 'total')}, currency, lines, url, ${CREATED}
    FROM invoices WHERE account_id = $1 ORDER BY position`,
  refunds: `
    SELECT id, status, ${units('amount_micros', 'amount')}, currency, ${CREATED}
    FROM refunds WHERE account_id = $1 ORDER BY created_at`,
  disputes: `
    SELECT id, status, ${units('amount_micros', 'amount')}, currency, ${CREATED}
    FROM disputes WHERE account_id = $1 ORDER BY created_at`,
  checkouts: `
    SELECT account_id AS "accountId", kind, status, ${units('amount_micros', 'amount')}, currency,
      return_url AS "returnUrl", cancel_url AS "cancelUrl", ${CREATED}
    FROM checkouts WHERE ${THEIR_ROWS} ORDER BY created_at`,
  usage: `
    SELECT id, account_id AS "accountId", product, meter, kind, ${units('quantity', 'quantity')},
      ${units('charged_micros', 'charged')}, metadata::json, ${time('occurred_at', 'occurredAt')}
    FROM usage_events WHERE ${THEIR_ROWS} ORDER BY account_id, occurred_at`,
  prunedUsage: `
    SELECT account_id AS "accountId", product, meter, kind, reports, ${units('delta', 'change')},
      ${units('charged_micros', 'charged')}, ${time('occurred_at', 'occurredAt')}
    FROM usage_sums WHERE ${THEIR_ROWS} ORDER BY account_id, occurred_at`,
  events: `SELECT id, type, data, ${CREATED} FROM events WHERE account_id = $1 ORDER BY sequence`,
  // Without an invitation's text, whose link lets its holder join.
  mails: `
    SELECT kind, subject, CASE WHEN kind <> 'invitation' THEN text END AS text, status, ${CREATED}
    FROM mails WHERE recipient = ${EMAIL} ORDER BY position`,
  audit: `
    SELECT action, actor_id IS NOT DISTINCT FROM $1 AS "byCustomer", status, ${CREATED}
    FROM audit_entries WHERE account_id = $1 OR actor_id = $1 ORDER BY position`,
};
