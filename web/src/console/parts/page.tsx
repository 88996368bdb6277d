import { Anchor, Group, Paper, Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { isRefusal } from '#client/errors.js';
import { Empty, Loaded } from '../../shared/states.js';

type Parent = [path: string, label: string];

interface PageProps {
  title: string;
  parent?: Parent;
  description?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, parent, description, actions, children }: PageProps): ReactNode {
  return (
    <Stack gap="lg">
      <title>{`${title} · Console`}</title>
      <Group justify="space-between" align="flex-end" gap="sm">
        <Stack gap={2} flex="1 1 320px" miw={0}>
          {parent && (
            <Anchor component={Link} href={parent[0]} size="sm" fw={500} w="fit-content">
              {parent[1]}
            </Anchor>
          )}
          <Title order={1}>{title}</Title>
          {description && (
            <Text component="div" size="sm" c="dimmed">
              {description}
            </Text>
          )}
        </Stack>
        {actions && <Group gap="xs">{actions}</Group>}
      </Group>
      {children}
    </Stack>
  );
}

/** A panel without a title, for a page that has only one. */
export function Sheet({ children }: { children: ReactNode }): ReactNode {
  return (
    <Paper withBorder p="lg" miw={0}>
      <Stack>{children}</Stack>
    </Paper>
  );
}

export function NotFound({ what, parent }: { what: string; parent?: Parent }): ReactNode {
  return (
    <Page title="Not found" parent={parent}>
      <Sheet>
        <Empty title={`There is no such ${what}`}>Check the address, or choose from the menu.</Empty>
      </Sheet>
    </Page>
  );
}

interface PendingPageProps {
  what: string;
  parent: Parent;
  query: { data: unknown; error: unknown; refetch: () => unknown };
}

/** Stands in for the page of one thing, until that has been read. */
export function PendingPage({ what, parent, query }: PendingPageProps): ReactNode {
  if (isRefusal(query.error, 'not_found')) return <NotFound what={what.toLowerCase()} parent={parent} />;
  return (
    <Page title={what} parent={parent}>
      <Sheet>
        <Loaded query={query} rows={6}>
          {() => null}
        </Loaded>
      </Sheet>
    </Page>
  );
}
