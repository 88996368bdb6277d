import { Alert, Button, Group, Skeleton, Stack, Text, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';
import { isRefusal, type RefusalCode } from '#client/errors.js';
import { labelOf } from './format.js';

/** An error whose message is written for the visitor. */
export class Explanation extends Error {}

/** For `catch`: words for a refusal whose own message speaks to programmers. */
export function explain(messages: Partial<Record<RefusalCode, string>>): (error: unknown) => never {
  return (error) => {
    const message = isRefusal(error) && messages[error.code];
    throw message ? new Explanation(message) : error;
  };
}

export function messageOf(error: unknown): string {
  if (error instanceof Explanation) return error.message;
  if (isRefusal(error, 'invalid_request') && error.details.length > 0) {
    const nameOf = (field: string): string => labelOf(field.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`));
    return error.details.map(({ field, message }) => `${nameOf(field)} ${message}.`).join(' ');
  }
  if (isRefusal(error, 'payment_failed') && error.reason === 'authentication_required')
    return 'Your bank asks you to confirm this payment.';
  if (!isRefusal(error)) return 'Something went wrong on this page.';
  return error.status === 0 ? 'The server did not answer. Check your connection and try again.' : error.message;
}

export function Loading({ rows = 3 }: { rows?: number }): ReactNode {
  return (
    <Stack gap="sm" py="xs" role="status">
      <VisuallyHidden>Loading</VisuallyHidden>
      {Array.from({ length: rows }, (_, row) => (
        <Skeleton key={row} height={16} width={`${100 - (row % 3) * 20}%`} />
      ))}
    </Stack>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <Stack gap={4} py="xl" align="center" ta="center">
      <Text fw={500}>{title}</Text>
      {children && (
        <Text component="div" size="sm" c="dimmed" maw={420}>
          {children}
        </Text>
      )}
    </Stack>
  );
}

/** Shows nothing without an error. */
export function ErrorState({ error, onRetry }: { error: unknown; onRetry?: () => unknown }): ReactNode {
  if (!error) return null;
  return (
    <Alert color="red" py="sm">
      <Group justify="space-between" gap="xs">
        {messageOf(error)}
        {isRefusal(error, 'payment_failed') && error.paymentUrl && (
          <Button component="a" href={error.paymentUrl} target="_blank" rel="noreferrer" variant="default" size="xs">
            Open the payment
          </Button>
        )}
        {onRetry && (
          <Button variant="default" size="xs" onClick={() => void onRetry()}>
            Try again
          </Button>
        )}
      </Group>
    </Alert>
  );
}

interface LoadedProps<Data> {
  query: { data: Data | undefined; error: unknown; refetch: () => unknown };
  rows?: number;
  children: (data: Data) => ReactNode;
}

/** What has been loaded stays in view when a later refresh fails. */
export function Loaded<Data>({ query, rows, children }: LoadedProps<Data>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <ErrorState error={query.error} onRetry={() => query.refetch()} /> : <Loading rows={rows} />;
}
