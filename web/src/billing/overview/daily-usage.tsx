import { NativeSelect } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { UsageHistory } from '#client/generated/api.js';
import { Chart, type ChartProps } from '../../shared/chart.js';
import { formatDay, formatMoney, formatNumber, sumExactly } from '../../shared/format.js';
import { Panel } from '../../shared/panel.js';
import { Empty, Loaded } from '../../shared/states.js';
import { useAnswer } from '../api.js';
import { useCatalog, useScope, type Catalog } from '../scope.js';

interface Choice extends Omit<ChartProps, 'ticks'> {
  value: string;
  total: string;
}

export function DailyUsage(): ReactNode {
  const catalog = useCatalog();
  const history = useAnswer('GET /api/billing/usage', { orgId: useScope().orgId });
  const [picked, setPicked] = useState<string>();
  const choices = history.data ? choicesOf(history.data, catalog) : [];
  const choice = choices.find(({ value }) => value === picked) ?? choices[0];
  return (
    <Panel
      title="Daily usage"
      description={choice && `${choice.total} in the last 30 days`}
      actions={
        choice && (
          <NativeSelect
            aria-label="What the chart shows"
            data={choices.map(({ value, label }) => ({ value, label }))}
            value={choice.value}
            onChange={(event) => setPicked(event.target.value)}
          />
        )
      }
    >
      <Loaded query={history} rows={5}>
        {({ meters }) =>
          choice ? (
            <Chart {...choice} ticks={meters[0]?.buckets.map(({ start }) => formatDay(start)) ?? []} />
          ) : (
            <Empty title="No usage in the last 30 days">What you use shows here, day by day.</Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}

/** Meters have units of their own, so only their cost can share a chart. The busiest comes first. */
function choicesOf({ meters, currency, charged, accrued }: UsageHistory, catalog: Catalog): Choice[] {
  const used = meters.filter(({ quantity }) => quantity > 0).sort((a, b) => b.reports - a.reports);
  const nameOf = ({ product, meter }: (typeof meters)[number]): string =>
    `${catalog.productName(product)}: ${catalog.meterName(meter)}`;
  const choices = used.map((one): Choice => ({
    value: `${one.product} ${one.meter}`,
    label: nameOf(one),
    total: `${one.kind === 'gauge' ? 'A peak' : 'A total'} of ${formatNumber(one.quantity)}`,
    series: [{ name: catalog.meterName(one.meter), values: one.buckets.map(({ quantity }) => quantity) }],
    formatValue: formatNumber,
  }));
  const costly = meters.filter((one) => one.charged !== 0 || one.accrued !== 0);
  if (costly.length === 0) return choices;
  const cost = {
    value: 'cost',
    label: 'Cost of overage',
    total: catalog.money(sumExactly([charged, accrued])),
    series: costly.map((one) => ({
      name: nameOf(one),
      values: one.buckets.map((day) => sumExactly([day.charged, day.accrued])),
    })),
    formatValue: catalog.money,
    formatAxis: (value: number) => formatMoney(value, currency, { notation: 'compact', maximumSignificantDigits: 3 }),
  };
  return [...choices, cost];
}
