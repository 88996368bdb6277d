// The small pieces of text that the views share.
import { Anchor, Badge, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { labelOf } from '../../shared/format.js';

const STATUSES_BY_COLOR = {
  green: ['active', 'purchased', 'paid', 'succeeded', 'synced', 'enabled', 'sent', 'done', 'current'],
  blue: ['trialing', 'open', 'pending', 'admin'],
  yellow: ['past_due', 'paused', 'incomplete', 'expiring', 'failing', 'retrying', 'refused', 'unfinished'],
  red: ['unpaid', 'failed', 'uncollectible'],
};

export function Status({ of }: { of: string }): ReactNode {
  const [color = 'gray'] = Object.entries(STATUSES_BY_COLOR).find(([, statuses]) => statuses.includes(of)) ?? [];
  return (
    <Badge color={color} miw="max-content">
      {labelOf(of)}
    </Badge>
  );
}

export function Note({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text component="div" size="sm" c="dimmed" fw={400}>
      {children}
    </Text>
  );
}

export function To({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Anchor component={Link} href={href} inherit fw={500}>
      {children}
    </Anchor>
  );
}

export function Outside({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Anchor href={href} target="_blank" rel="noreferrer" inherit fw={500}>
      {children}
    </Anchor>
  );
}

export function Id({ children }: { children: ReactNode }): ReactNode {
  return <code className="id">{children}</code>;
}

export function Json({ of }: { of: unknown }): ReactNode {
  return <pre className="block">{JSON.stringify(of, null, 2)}</pre>;
}

export type Fact = [label: string, value: ReactNode];

/** Those without a value are left out. `figures` puts each value at the end of its line, and `stacked` below its label. */
export function Facts({ of, layout }: { of: Fact[]; layout?: 'figures' | 'stacked' }): ReactNode {
  return (
    <dl className="facts" data-layout={layout}>
      {of
        .filter(([, value]) => !!value || value === 0)
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function dotted(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}
