import { Skeleton } from '@mantine/core';
import { lazy, Suspense, type ReactNode } from 'react';

// The chart library is as large as the rest of a page, which does not wait for it.
const Drawing = lazy(() => import('./chart-drawing.js'));

export interface ChartProps {
  /** What the chart shows, for those who cannot see it. */
  label: string;
  /** Several series of bars are stacked. */
  kind?: 'bars' | 'lines';
  /** The labels along the bottom. Each series has one value for each. */
  ticks: string[];
  series: { name: string; values: number[] }[];
  formatValue: (value: number) => string;
  formatAxis?: (value: number) => string;
  height?: number;
}

export function Chart({ height = 220, ...props }: ChartProps): ReactNode {
  return (
    <Suspense fallback={<Skeleton height={height} />}>
      <Drawing height={height} {...props} />
    </Suspense>
  );
}
