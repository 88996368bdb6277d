// What `verify` recomputes. Each query gives `account_id` and `detail` for every row that is wrong.

const amount = (micros: string): string => `trim_scale(round(coalesce(${micros}, 0) / 1000000.0, 6))`;

export const CHECKS: Record<string, string> = {
  balance: `
    SELECT id AS account_id, format('The balance is %s after %s entries, but the ledger gives %s after %s.',
      ${amount('balance_micros')}, ledger_sequence, ${amount('total')}, coalesce(entries, 0)) AS detail
    FROM accounts LEFT JOIN (
      SELECT account_id, sum(amount_micros) AS total, count(*) AS entries FROM ledger_entries GROUP BY account_id
    ) ledger ON account_id = id
    WHERE balance_micros <> coalesce(total, 0) OR ledger_sequence <> coalesce(entries, 0)`,

  ledger: `
    SELECT account_id, format('Entry %s has the balance %s, but it is number %s and the entries up to it give %s.',
      sequence, ${amount('balance_after_micros')}, place, ${amount('total')}) AS detail
    FROM (
      SELECT *, sum(amount_micros) OVER so_far AS total, row_number() OVER so_far AS place
      FROM ledger_entries WINDOW so_far AS (PARTITION BY account_id ORDER BY sequence)
    ) entries
    WHERE balance_after_micros <> total OR sequence <> place`,

  // An entry whose report has been pruned is matched with the sums of the hour in which both were written.
  charge: `
    WITH unmatched AS (
      SELECT account_id, id, charged_micros, total, entries, entered_at
      FROM (SELECT account_id, id, charged_micros FROM usage_events WHERE charged_micros <> 0) reports
      FULL JOIN (
        SELECT account_id, cause_id AS id, -sum(amount_micros) AS total, count(*) AS entries, min(created_at) AS entered_at
        FROM ledger_entries WHERE kind = 'usage' GROUP BY account_id, cause_id
      ) ledger USING (account_id, id)
      WHERE charged_micros IS DISTINCT FROM total OR entries <> 1
    )
    SELECT account_id, format('The report %s was charged %s, but the ledger has %s for it in %s entries.',
      id, ${amount('charged_micros')}, ${amount('total')}, coalesce(entries, 0)) AS detail
    FROM unmatched WHERE charged_micros IS NOT NULL
    UNION ALL
    SELECT account_id, format('In the hour from %s, %s entries charge %s without a report, but %s pruned ones were charged %s.',
      hour, coalesce(entries, 0), ${amount('total')}, coalesce(charges, 0), ${amount('charged')})
    FROM (
      SELECT account_id, date_trunc('hour', entered_at, 'UTC') AS hour, sum(total) AS total, sum(entries) AS entries
      FROM unmatched WHERE charged_micros IS NULL GROUP BY 1, 2
    ) ledger FULL JOIN (
      SELECT account_id, date_trunc('hour', recorded_at, 'UTC') AS hour, sum(charged_micros) AS charged, sum(charges) AS charges
      FROM usage_sums WHERE charges > 0 GROUP BY 1, 2
    ) sums USING (account_id, hour)
    WHERE (total, entries) IS DISTINCT FROM (charged, charges)`,

  counter: `
    SELECT account_id, format(
      '%s of %s from %s has used %s, overage %s, charged %s and accrued %s, but its reports give %s, %s, %s and %s.',
      meter, product, period_start::date,
      ${['c.used', 'c.overage', 'c.charged_micros', 'c.accrued_micros'].map(amount).join(', ')},
      ${['r.used', 'r.overage', 'r.charged_micros', 'r.accrued_micros'].map(amount).join(', ')}) AS detail
    FROM usage_counters c FULL JOIN (
      SELECT account_id, product, meter, period_scope, period_start,
        coalesce(sum(quantity) FILTER (WHERE kind = 'count'), max(usage_after)) AS used,
        sum(overage) AS overage, sum(charged_micros) AS charged_micros, sum(accrued_micros) AS accrued_micros
      FROM all_usage GROUP BY account_id, product, meter, period_scope, period_start
    ) r USING (account_id, product, meter, period_scope, period_start)
    WHERE ${['used', 'overage', 'charged_micros', 'accrued_micros']
      .map((total) => `coalesce(c.${total}, 0) <> coalesce(r.${total}, 0)`)
      .join(' OR ')}`,

  gauge: `
    SELECT account_id, format('%s of %s is at %s, but its reports give %s.',
      meter, product, ${amount('level')}, ${amount('total')}) AS detail
    FROM gauge_levels FULL JOIN (
      SELECT account_id, product, meter, sum(delta) AS total
      FROM all_usage WHERE kind <> 'count' GROUP BY account_id, product, meter
    ) reports USING (account_id, product, meter)
    WHERE coalesce(level, 0) <> coalesce(total, 0)`,

  hold: `
    SELECT account_id, format('%s of %s from %s has %s held, but its open holds are for %s.',
      meter, product, period_start::date, ${amount('held')}, ${amount('total')}) AS detail
    FROM usage_counters FULL JOIN (
      SELECT account_id, product, meter, period_scope, period_start, sum(quantity) AS total
      FROM holds WHERE status = 'open' GROUP BY account_id, product, meter, period_scope, period_start
    ) open USING (account_id, product, meter, period_scope, period_start)
    WHERE coalesce(held, 0) <> coalesce(total, 0) OR (held = 0 AND (held_micros <> 0 OR held_spend_micros <> 0))`,

  reserve: `
    SELECT id AS account_id, format('%s of credits and %s of spend are held, but the counters hold %s and %s.',
      ${['held_micros', 'held_spend_micros', 'credits', 'spend'].map(amount).join(', ')}) AS detail
    FROM accounts LEFT JOIN (
      SELECT account_id, sum(held_micros) AS credits, sum(held_spend_micros) AS spend
      FROM usage_counters WHERE held <> 0 GROUP BY account_id
    ) counters ON account_id = id
    WHERE held_micros <> coalesce(credits, 0) OR held_spend_micros <> coalesce(spend, 0)`,

  // A counter's report and a carry count in the month of their date, and any other when it was recorded.
  spend: `
    SELECT a.id AS account_id, format('The overage of the month from %s is %s, but its reports give %s.',
      spend_month::date, ${amount('spend_micros')}, ${amount('total')}) AS detail
    FROM accounts a LEFT JOIN (
      SELECT account_id, sum(charged_micros + accrued_micros) AS total, date_trunc('month',
        CASE WHEN kind IN ('count', 'carry') THEN least(occurred_at, recorded_at) ELSE recorded_at END, 'UTC') AS month
      FROM all_usage GROUP BY account_id, month
    ) reports ON account_id = a.id AND month = spend_month
    WHERE spend_micros <> coalesce(total, 0)`,

  idempotency: `
    SELECT account_id, format('%s reports of %s in %s share one idempotency key.', count(*), meter, product) AS detail
    FROM usage_events WHERE idempotency_key IS NOT NULL
    GROUP BY account_id, idempotency_key, product, meter HAVING count(*) > 1`,

  // A deposit is credited just before its checkout is marked completed, so an undecided one may have its entry.
  deposit: `
    SELECT account_id, format('The deposit %s of %s is %s, but the ledger has %s for it.',
      id, ${amount('amount_micros')}, coalesce(status, 'unknown'), ${amount('total')}) AS detail
    FROM (
      SELECT account_id, id, status, amount_micros FROM checkouts WHERE kind = 'deposit'
      UNION ALL SELECT account_id, id, 'completed', amount_micros FROM reloads WHERE status = 'succeeded'
    ) deposits FULL JOIN (
      SELECT account_id, cause_id AS id, sum(amount_micros) AS total
      FROM ledger_entries WHERE kind IN ('deposit', 'auto_reload') GROUP BY account_id, cause_id
    ) ledger USING (account_id, id)
    WHERE CASE WHEN status = 'completed' THEN total IS DISTINCT FROM amount_micros
      WHEN status IN ('open', 'processing') THEN total <> amount_micros
      ELSE total IS NOT NULL END
    UNION ALL
    SELECT account_id, format('Refunds and disputes take %s and %s of the deposit %s of %s, but the ledger took %s and %s.',
      ${['refund_micros', 'dispute_micros'].map(amount).join(', ')}, cause_id,
      ${['credited', 'refunded', 'disputed'].map(amount).join(', ')})
    FROM take_backs FULL JOIN (
      SELECT account_id, cause_id, sum(amount_micros) FILTER (WHERE kind IN ('deposit', 'auto_reload')) AS credited,
        -sum(amount_micros) FILTER (WHERE kind = 'refund') AS refunded,
        -sum(amount_micros) FILTER (WHERE kind = 'dispute') AS disputed
      FROM ledger_entries WHERE kind IN ('deposit', 'auto_reload', 'refund', 'dispute') GROUP BY account_id, cause_id
    ) ledger USING (account_id, cause_id)
    WHERE coalesce(refund_micros, 0) <> coalesce(refunded, 0) OR coalesce(dispute_micros, 0) <> coalesce(disputed, 0)
      OR refund_micros + dispute_micros > coalesce(credited, 0)`,

  overage: `
    SELECT account_id, format('Bills took %s of overage for %s of %s, but %s is credited, %s invoiced and %s carried.',
      ${amount('accrued')}, meter, product, ${['credited', 'invoiced', 'carried'].map(amount).join(', ')}) AS detail
    FROM (
      SELECT account_id, product, meter, sum(accrued_micros) AS accrued FROM overage_portions GROUP BY 1, 2, 3
    ) portions FULL JOIN (
      SELECT account_id, product, meter, -sum(amount_micros) AS credited
      FROM ledger_entries WHERE kind = 'overage' GROUP BY 1, 2, 3
    ) ledger USING (account_id, product, meter) FULL JOIN (
      SELECT account_id, product, meter, sum(invoiced_micros) AS invoiced,
        sum(carried_micros) FILTER (WHERE bill_id = last_id) AS carried
      FROM overage_lines JOIN (
        SELECT DISTINCT ON (account_id) account_id, id AS last_id FROM overage_bills ORDER BY account_id, position DESC
      ) bills USING (account_id) GROUP BY 1, 2, 3
    ) lines USING (account_id, product, meter)
    WHERE coalesce(accrued, 0) <> coalesce(credited, 0) + coalesce(invoiced, 0) + coalesce(carried, 0)`,

  // A volume total can fall after it was billed, so only the reports that raised it bound the bills.
  overageTaken: `
    SELECT account_id, format('Bills took %s for %s of %s from %s, but its reports ran up at most %s.',
      ${amount('taken')}, meter, product, period_start::date, ${amount('raised')}) AS detail
    FROM (
      SELECT account_id, product, meter, period_scope, period_start, sum(accrued_micros) AS taken
      FROM overage_portions GROUP BY 1, 2, 3, 4, 5
    ) portions LEFT JOIN (
      SELECT account_id, product, meter, period_scope, period_start, sum(raised_micros) AS raised
      FROM all_usage WHERE raised_micros > 0 GROUP BY 1, 2, 3, 4, 5
    ) reports USING (account_id, product, meter, period_scope, period_start)
    WHERE taken > coalesce(raised, 0)`,

  // Grants are brought up to date only when one changes, so they may hold more than the balance, but never less.
  grants: `
    SELECT id AS account_id, format('The balance is %s, but its grants have only %s left.',
      ${amount('balance_micros')}, ${amount('total')}) AS detail
    FROM accounts LEFT JOIN (
      SELECT account_id, sum(remaining_micros) AS total FROM credit_grants GROUP BY account_id
    ) grants ON account_id = id
    WHERE balance_micros > coalesce(total, 0)`,
};
