import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { StatementLine } from '#client/generated/api.js';
import { counted, formatDate, labelOf } from '../../shared/format.js';
import { PagedList } from '../../shared/paged-list.js';
import { Panel } from '../../shared/panel.js';
import { Empty } from '../../shared/states.js';
import { usePages } from '../api.js';
import { Row, Rows } from '../parts.js';
import { useCatalog, useScope } from '../scope.js';

const KINDS: Record<string, string> & Record<StatementLine['kind'], string> = {
  deposit: 'Credits bought',
  auto_reload: 'Auto-reload',
  grant: 'Free credits',
  signup: 'Welcome credits',
  referral: 'Referral credits',
  import: 'Balance brought forward',
  correction: 'Correction',
  usage: 'Usage above your plan',
  overage: 'Paid towards a period’s overage',
  expiry: 'Credits expired',
  refund: 'Payment refunded',
  dispute: 'Payment disputed',
};
const GIVEN_BACK: Record<string, string> = {
  refund: 'Refund failed, credits returned',
  dispute: 'Dispute closed, credits returned',
};

export function kindText(kind: string): string {
  return KINDS[kind] ?? labelOf(kind);
}

export function Statement(): ReactNode {
  const lines = usePages('GET /api/billing/credits/statement', { orgId: useScope().orgId, limit: 20 });
  return (
    <Panel title="Credit history">
      <PagedList
        pages={lines}
        empty={<Empty title="Nothing here yet">Credits that are added or spent show here.</Empty>}
      >
        {(items) => (
          <Rows>
            {items.map((line) => (
              <Line key={line.id} line={line} />
            ))}
          </Rows>
        )}
      </PagedList>
    </Panel>
  );
}

function Line({ line: { kind, amount, balanceAfter, reason, createdAt, parts } }: { line: StatementLine }): ReactNode {
  const { money, productName, meterName } = useCatalog();
  const causes = parts.flatMap(({ product, meter, amount: cost, entries }) => {
    if (!product || !meter) return [];
    const figures = [parts.length > 1 && money(-cost), entries > 1 && counted(entries, 'charge')].filter(Boolean);
    return [`${productName(product)}: ${meterName(meter)}`, figures.join(' in ')].filter(Boolean).join(', ');
  });
  const inline = causes.length === 1 ? causes : [];
  return (
    <Row
      title={(amount > 0 && GIVEN_BACK[kind]) || kindText(kind)}
      detail={
        <>
          {[formatDate(createdAt), ...inline, reason].filter(Boolean).join(' · ')}
          {causes.length > 1 && causes.map((cause) => <div key={cause}>{cause}</div>)}
        </>
      }
      figure={
        <Text span inherit c={amount > 0 ? 'var(--mantine-color-green-text)' : undefined}>
          {amount > 0 ? '+' : '−'}
          {money(Math.abs(amount))}
        </Text>
      }
      note={`Balance ${money(balanceAfter)}`}
    />
  );
}
