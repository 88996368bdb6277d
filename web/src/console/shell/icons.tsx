import type { ReactNode } from 'react';
import logo from '../../shared/icon.svg';

const PATHS = {
  chart: 'M3 3v14h14M7 13V9M11 13V5M15 13V8',
  people:
    'M8 9a3 3 0 1 0 0-6 3 3 0 0 0 0 6M2.5 17a5.5 5.5 0 0 1 11 0M13.5 3.5a3 3 0 0 1 0 5M15 12.2A5.5 5.5 0 0 1 18 17',
  layers: 'M10 3l7.5 4-7.5 4-7.5-4zM2.5 10.5l7.5 4 7.5-4M2.5 14l7.5 4 7.5-4',
  key: 'M6.5 17a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7M9 11l7.5-7.5M14 6l2.5 2.5',
  send: 'M17.5 2.5l-15 6 6 3 3 6zM8.5 11.5l9-9',
  inbox: 'M2.5 11l2.5-7h10l2.5 7v5h-15zM2.5 11H7l1 2h4l1-2h4.5',
  list: 'M7 5h10M7 10h10M7 15h10M3 5h.5M3 10h.5M3 15h.5',
  shield: 'M10 2.5l6.5 2.5v5c0 3.5-2.5 6-6.5 7.5C6 16 3.5 13.5 3.5 10V5zM7.5 10l2 2 3.5-4',
  download: 'M10 3v10M6 9l4 4 4-4M3.5 17h13',
  clock: 'M10 17.5a7.5 7.5 0 1 0 0-15 7.5 7.5 0 0 0 0 15M10 6v4l2.5 2',
  mail: 'M2.5 4.5h15v11h-15zM2.5 5.5l7.5 5.5 7.5-5.5',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 20 20" aria-hidden>
      <path d={PATHS[name]} />
    </svg>
  );
}

export function Logo({ size }: { size: number }): ReactNode {
  return <img src={logo} width={size} height={size} alt="" />;
}
