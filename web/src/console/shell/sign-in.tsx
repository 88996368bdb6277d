import { Alert, Button, Container, Paper, Stack, Text, TextInput, Title } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useAction } from '../../shared/queries.js';
import { ErrorState, explain, Explanation } from '../../shared/states.js';
import { keepKey } from '../admin-key.js';
import { call, SESSION } from '../api.js';
import { Logo } from './icons.js';

const UNKNOWN = 'The hub does not know this key. It may have been revoked or replaced.';

export function SignIn({ isOrdinaryUser }: { isOrdinaryUser: boolean }): ReactNode {
  const [key, setKey] = useState('');
  const signIn = useAction(() => tryKey(key.trim()));
  return (
    <Container component="main" size={440} pt="14vh" pb="xl">
      <title>Sign in · Console</title>
      <Paper withBorder p="xl">
        <form
          onSubmit={(event) => {
            event.preventDefault();
            void signIn.run();
          }}
        >
          <Stack>
            <Logo size={36} />
            <Title order={1}>Sign in to the console</Title>
            {isOrdinaryUser && (
              <Alert color="yellow" py="sm">
                You are signed in to the product, but not as an admin.
              </Alert>
            )}
            {/* The field has no name, so no way of sending the form can put the key in an address. */}
            <TextInput
              type="password"
              label="Admin key"
              description="This tab keeps it until it is closed."
              autoComplete="off"
              autoFocus
              required
              withAsterisk={false}
              value={key}
              onChange={(event) => setKey(event.target.value)}
            />
            <ErrorState error={signIn.error} />
            <Button type="submit" loading={signIn.isRunning}>
              Sign in
            </Button>
            <Text size="sm" c="dimmed">
              An admin user needs no key. Sign in to your product, and load this page again.
            </Text>
          </Stack>
        </form>
      </Paper>
    </Container>
  );
}

async function tryKey(key: string): Promise<void> {
  // Anything else could not be sent in a header.
  if (!/^[ -~]+$/.test(key)) throw new Explanation(UNKNOWN);
  keepKey(key);
  await call(SESSION).catch((error: unknown) => {
    keepKey(null);
    explain({ unauthorized: UNKNOWN, forbidden: 'This is a product’s key. The console needs an admin key.' })(error);
  });
}
