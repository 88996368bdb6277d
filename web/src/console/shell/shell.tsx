import { Anchor, Burger, Button, Group, Text } from '@mantine/core';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { formatTime } from '../../shared/format.js';
import { keepKey } from '../admin-key.js';
import { useScope } from '../scope.js';
import { Icon, Logo, type IconName } from './icons.js';

const SECTIONS: { title?: string; isSandbox?: true; links: [path: string, label: string, icon: IconName][] }[] = [
  {
    links: [
      ['/', 'Overview', 'chart'],
      ['/customers', 'Customers', 'people'],
      ['/plans', 'Plans', 'layers'],
    ],
  },
  {
    title: 'Developers',
    links: [
      ['/keys', 'API keys', 'key'],
      ['/webhooks', 'Webhooks', 'send'],
      ['/stripe-events', 'Stripe events', 'inbox'],
    ],
  },
  {
    title: 'Records',
    links: [
      ['/audit', 'Audit log', 'list'],
      ['/verify', 'Verify', 'shield'],
      ['/exports', 'Exports', 'download'],
    ],
  },
  {
    title: 'Sandbox',
    isSandbox: true,
    links: [
      ['/clock', 'Clock', 'clock'],
      ['/mailbox', 'Mailbox', 'mail'],
    ],
  },
];

export function Shell({ children }: { children: ReactNode }): ReactNode {
  const [path] = useLocation();
  const [isMenuOpen, setMenuOpen] = useState(false);
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);
  useEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [path]);

  return (
    <div className="shell">
      <header className="sidebar" aria-label="Console" data-open={isMenuOpen || undefined}>
        <Button className="skip" onClick={() => main.current?.focus()}>
          Skip to the content
        </Button>
        <Group justify="space-between" px={8}>
          <Group gap={10}>
            <Logo size={24} />
            <Text fw={600}>Console</Text>
          </Group>
          <Burger
            size="sm"
            hiddenFrom="md"
            aria-label="Menu"
            aria-expanded={isMenuOpen}
            opened={isMenuOpen}
            onClick={() => setMenuOpen(!isMenuOpen)}
          />
        </Group>
        <Navigation onChoose={() => setMenuOpen(false)} />
        <Operator />
      </header>
      <div className="stage">
        <ModeBanner />
        <main ref={main} tabIndex={-1}>
          {children}
        </main>
      </div>
    </div>
  );
}

function Navigation({ onChoose }: { onChoose: () => void }): ReactNode {
  const { mode } = useScope().session;
  const current = `/${useLocation()[0].split('/')[1]}`;
  return (
    <nav aria-label="Sections">
      {SECTIONS.filter(({ isSandbox }) => !isSandbox || mode === 'sandbox').map(({ title, links }) => (
        <div key={title ?? ''} role="group" aria-label={title}>
          {title && <p aria-hidden>{title}</p>}
          {links.map(([to, label, icon]) => (
            <Link key={to} href={to} aria-current={to === current ? 'page' : undefined} onClick={onChoose}>
              <Icon name={icon} />
              {label}
            </Link>
          ))}
        </div>
      ))}
    </nav>
  );
}

function Operator(): ReactNode {
  const { kind, name } = useScope().session.operator;
  const signOut = (): void => {
    keepKey(null);
    // Nothing that was read stays in memory.
    location.reload();
  };
  return (
    <div className="operator">
      <div>
        <Text size="sm" fw={500} truncate title={name}>
          {name}
        </Text>
        <Text size="xs" c="dimmed">
          {kind === 'key' ? 'Admin key' : 'Admin user'}
        </Text>
      </div>
      {kind === 'key' && (
        <Button variant="default" size="compact-sm" fz="xs" flex="none" onClick={signOut}>
          Sign out
        </Button>
      )}
    </div>
  );
}

function ModeBanner(): ReactNode {
  const { mode, now } = useScope().session;
  if (mode === 'live') return null;
  return (
    <aside className="mode" aria-label="Mode">
      <span>
        <b>{mode === 'sandbox' ? 'Sandbox.' : 'Stripe’s test mode.'}</b> No real money moves.
      </span>
      {mode === 'sandbox' && (
        <Anchor component={Link} href="/clock" inherit c="inherit" underline="always">
          {formatTime(now)}
        </Anchor>
      )}
    </aside>
  );
}
