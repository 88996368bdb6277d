import { useState, type ReactNode } from 'react';
import type { UsageStats } from '#client/generated/admin.js';
import { Chart } from '../../shared/chart.js';
import { formatDay, formatNumber, sumExactly } from '../../shared/format.js';
import { Panel } from '../../shared/panel.js';
import { Empty, Loaded } from '../../shared/states.js';
import { useAnswer } from '../api.js';
import { Choice } from '../parts/fields.js';
import { useScope } from '../scope.js';
import { formatMonth, useTotals } from '../parts/figures.js';

const DAY_MS = 24 * 60 * 60 * 1000;

function rangesOf(unit: string, ...counts: number[]): [string, string][] {
  return counts.map((count) => [String(count), `${count} ${unit}`]);
}

export function MrrChart(): ReactNode {
  const { total, axis } = useTotals();
  const [count, setCount] = useState('6');
  return (
    <Panel
      title="MRR by month"
      actions={
        <Choice
          aria-label="Months shown"
          size="xs"
          of={rangesOf('months', 6, 12, 24)}
          value={count}
          onChange={setCount}
        />
      }
    >
      <Loaded query={useAnswer('GET /api/admin/stats/months', { count })} rows={7}>
        {({ months }) =>
          months.some(({ mrr }) => mrr.closing > 0) ? (
            <Chart
              label="MRR at the end of each month"
              kind="lines"
              height={210}
              ticks={months.map(({ month }) => formatMonth(month))}
              series={[{ name: 'MRR', values: months.map(({ mrr }) => mrr.closing) }]}
              formatValue={total}
              formatAxis={axis}
            />
          ) : (
            <Empty title="No recurring revenue yet">It shows here with the first paid subscription.</Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}

const MEASURES = {
  Reports: ({ reports }) => reports,
  'Active accounts': ({ accounts }) => accounts,
  Overage: ({ charged, accrued }) => sumExactly([charged, accrued]),
} satisfies Record<string, (day: UsageStats['usage'][number]) => number>;
type Measure = keyof typeof MEASURES;

export function UsageChart(): ReactNode {
  const { session, productName, money } = useScope();
  const { axis } = useTotals();
  const [measure, setMeasure] = useState<Measure>('Reports');
  const measures = (Object.keys(MEASURES) as Measure[]).map((name): [Measure, string] => [name, name]);
  // The hub reads every report in the range, so the longer ones wait to be asked for.
  const [count, setCount] = useState('7');
  const days = Array.from({ length: Number(count) }, (_, index) =>
    new Date(Date.parse(session.now) - (Number(count) - 1 - index) * DAY_MS).toISOString().slice(0, 10),
  );
  const seriesOf = ({ usage }: UsageStats): { name: string; values: number[] }[] =>
    [...new Set(usage.map(({ product }) => product))].sort().map((product) => ({
      name: productName(product),
      values: days.map((day) => {
        const found = usage.find((one) => one.day === day && one.product === product);
        return found ? MEASURES[measure](found) : 0;
      }),
    }));
  return (
    <Panel
      title="Usage by product"
      actions={
        <>
          <Choice aria-label="What the chart shows" size="xs" of={measures} value={measure} onChange={setMeasure} />
          <Choice
            aria-label="Days shown"
            size="xs"
            of={rangesOf('days', 7, 14, 30)}
            value={count}
            onChange={setCount}
          />
        </>
      }
    >
      <Loaded query={useAnswer('GET /api/admin/stats/usage', { days: count })} rows={7}>
        {(stats) =>
          stats.usage.length === 0 ? (
            <Empty title={`No usage in the last ${count} days`}>
              What your products report shows here, day by day.
            </Empty>
          ) : (
            <Chart
              label={`${measure} by product and day`}
              // One account can be active in several products, so those do not add up.
              kind={measure === 'Active accounts' ? 'lines' : 'bars'}
              height={260}
              ticks={days.map(formatDay)}
              series={seriesOf(stats)}
              formatValue={measure === 'Overage' ? money : formatNumber}
              formatAxis={measure === 'Overage' ? axis : undefined}
            />
          )
        }
      </Loaded>
    </Panel>
  );
}
