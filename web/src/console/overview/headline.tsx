import { Paper, SimpleGrid, Skeleton } from '@mantine/core';
import type { ReactNode } from 'react';
import { counted, formatNumber, sumExactly } from '../../shared/format.js';
import { useAnswer } from '../api.js';
import { Note } from '../parts/text.js';
import { formatRate, useTotals } from '../parts/figures.js';

export function Headline(): ReactNode {
  const { total, change } = useTotals();
  const { data, isPending } = useAnswer('GET /api/admin/reports/subscriptions');
  const { mrr, subscribers, trials } = data ?? {};
  const tiles = {
    MRR: mrr && [total(mrr.closing), `${change(sumExactly([mrr.closing, -mrr.opening]))} this month`],
    'Paying subscribers': subscribers && [
      formatNumber(subscribers.closing),
      `${formatNumber(subscribers.new)} new this month`,
    ],
    Churn: subscribers && [
      formatRate(subscribers.churnRate),
      `${formatNumber(subscribers.churned)} of ${counted(subscribers.opening, 'subscriber')}`,
    ],
    'Trial conversion': trials && [
      formatRate(trials.conversionRate),
      `${formatNumber(trials.converted)} of ${counted(trials.ended, 'ended trial')}`,
    ],
  };
  return (
    <SimpleGrid cols={{ base: 2, sm: 4 }} spacing={{ base: 'sm', sm: 'lg' }}>
      {Object.entries(tiles).map(([label, [figure, note] = ['–', 'Not available']]) => (
        <Paper key={label} component="section" aria-label={label} withBorder p={{ base: 'md', sm: 'lg' }}>
          <Note>{label}</Note>
          {isPending ? (
            <Skeleton height={48} mt={8} />
          ) : (
            <>
              <div className="headline">{figure}</div>
              <Note>{note}</Note>
            </>
          )}
        </Paper>
      ))}
    </SimpleGrid>
  );
}
