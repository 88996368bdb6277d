import '@mantine/charts/styles.css';
import { BarChart, LineChart } from '@mantine/charts';
import type { ReactNode } from 'react';
import type { ChartProps } from './chart.js';
import { formatCompact } from './format.js';

const COLORS = ['accent.5', 'teal.6', 'orange.6', 'grape.5', 'cyan.6', 'pink.5', 'lime.7', 'gray.6'];

export default function ChartDrawing(props: ChartProps): ReactNode {
  const { label, kind = 'bars', ticks, series, formatValue, formatAxis = formatCompact, height } = props;
  const shared = {
    h: height,
    role: 'figure',
    'aria-label': label,
    // The library reads a dot in a key as a path, so a series' own name cannot be its key.
    data: ticks.map((tick, at) => ({
      tick,
      ...Object.fromEntries(series.map(({ values }, index) => [`s${index}`, values[at] ?? 0])),
    })),
    dataKey: 'tick',
    series: series.map(({ name }, index) => ({ name: `s${index}`, label: name, color: COLORS[index % COLORS.length] })),
    valueFormatter: formatValue,
    withLegend: series.length > 1,
    tickLine: 'none' as const,
    strokeDasharray: 0,
    gridColor: 'var(--hairline)',
    xAxisProps: { minTickGap: 24 },
    yAxisProps: { tickFormatter: formatAxis, width: 52 },
  };
  if (kind === 'lines') return <LineChart {...shared} curveType="linear" withDots={ticks.length === 1} />;
  return <BarChart {...shared} type="stacked" maxBarWidth={32} />;
}
