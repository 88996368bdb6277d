import type { ReactNode } from 'react';
import { formatNumber, sumExactly } from '../../shared/format.js';
import { Panel } from '../../shared/panel.js';
import { Empty, Loaded } from '../../shared/states.js';
import { useAnswer } from '../api.js';
import { DataTable } from '../parts/data-table.js';
import { Facts, To } from '../parts/text.js';
import { useScope } from '../scope.js';
import { formatRate, useTotals } from '../parts/figures.js';

export function MovementsPanel(): ReactNode {
  const { total, change } = useTotals();
  return (
    <Panel title="MRR this month">
      <Loaded query={useAnswer('GET /api/admin/reports/subscriptions')} rows={7}>
        {({ mrr }) => (
          <Facts
            layout="figures"
            of={[
              ['At the start', total(mrr.opening)],
              ['New', change(mrr.new)],
              ['Expansion', change(mrr.expansion)],
              ['Contraction', change(mrr.contraction)],
              [mrr.churnRate ? `Churned (${formatRate(mrr.churnRate)})` : 'Churned', change(mrr.churned)],
              ['Now', <b>{total(mrr.closing)}</b>],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function PlansPanel(): ReactNode {
  const { planName } = useScope();
  const { total } = useTotals();
  return (
    <Panel title="Subscribers by plan" description="Other plans were given, or bought once.">
      <Loaded query={useAnswer('GET /api/admin/reports/subscriptions')} rows={5}>
        {({ plans }) =>
          plans.length === 0 ? (
            <Empty title="No subscribers yet" />
          ) : (
            <DataTable
              label="Subscribers by plan"
              rows={plans.toSorted((a, b) => b.mrr - a.mrr)}
              columns={[
                { title: 'Plan', cell: ({ plan }) => <To href={`/customers?plan=${plan}`}>{planName(plan)}</To> },
                { title: 'Paying', kind: 'figure', cell: ({ paying }) => formatNumber(paying) },
                { title: 'On trial', kind: 'figure', cell: ({ trialing }) => formatNumber(trialing) },
                { title: 'Other', kind: 'figure', cell: ({ given, purchased }) => formatNumber(given + purchased) },
                { title: 'MRR', kind: 'figure', cell: ({ mrr }) => total(mrr) },
              ]}
            />
          )
        }
      </Loaded>
    </Panel>
  );
}

export function CreditsPanel(): ReactNode {
  const { total, change } = useTotals();
  const unlessZero = (...amounts: number[]): ReactNode => amounts.some(Boolean) && change(sumExactly(amounts));
  return (
    <Panel title="Credits this month">
      <Loaded query={useAnswer('GET /api/admin/reports/credits')} rows={6}>
        {(credits) => (
          <Facts
            layout="figures"
            of={[
              ['At the start', total(credits.opening)],
              ['Sold', change(credits.sold)],
              ['Granted', change(credits.granted)],
              ['Spent', change(credits.spent)],
              ['Refunded or disputed', unlessZero(credits.refunded)],
              ['Expired', unlessZero(credits.expired)],
              ['Imported or corrected', unlessZero(credits.imported, credits.corrected, credits.other)],
              ['Owed to customers', <b>{total(credits.owedToCustomers)}</b>],
              ['Owed by customers', credits.owedByCustomers !== 0 && <b>{total(Math.abs(credits.owedByCustomers))}</b>],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
