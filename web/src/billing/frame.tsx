import { Anchor, Container, Group, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { CheckoutNotice } from './checkout-notice.js';
import { useCatalog } from './scope.js';
import { recall } from './session.js';

interface FrameProps {
  title: string;
  /** At the header's right end. */
  corner?: ReactNode;
  nav?: ReactNode;
  isNarrow?: boolean;
  children: ReactNode;
}

export function Frame({ title, corner, nav, isNarrow, children }: FrameProps): ReactNode {
  const { brand } = useCatalog();
  const backUrl = recall('returnUrl') ?? brand.url;
  useDocumentTitle(title === brand.name ? title : `${title} · ${brand.name}`);
  return (
    <>
      <header className="header">
        <Container size="lg">
          <Group justify="space-between" wrap="nowrap" mih={64} py={8}>
            <div className="brand">
              <Text fw={700} size="lg" lh={1.25} truncate>
                {brand.url ? <a href={brand.url}>{brand.name}</a> : brand.name}
              </Text>
              {backUrl && (
                <Anchor href={backUrl} size="sm" truncate display="block">
                  <span aria-hidden>← </span>Back to {new URL(backUrl).host}
                </Anchor>
              )}
            </div>
            {corner}
          </Group>
          {nav}
        </Container>
      </header>
      <Container component="main" tabIndex={-1} size={isNarrow ? 'xs' : 'lg'} py="xl">
        <Stack gap="lg">
          <Title order={1}>{title}</Title>
          <CheckoutNotice />
          {children}
        </Stack>
      </Container>
      <Container component="footer" size="lg" pb="xl">
        <Text size="xs" c="dimmed" ta="center">
          Dates are in UTC.{' '}
          {brand.supportEmail && (
            <>
              Questions? Write to{' '}
              <Anchor href={`mailto:${brand.supportEmail}`} inherit underline="always">
                {brand.supportEmail}
              </Anchor>
              .
            </>
          )}
        </Text>
      </Container>
    </>
  );
}
