import { Container } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Router } from 'wouter';
import { isRefusal } from '#client/errors.js';
import type { OperatorSession } from '#client/generated/admin.js';
import { HUB_URL } from '../shared/hub.js';
import { queryClient } from '../shared/queries.js';
import { Theme } from '../shared/root.js';
import { Loaded } from '../shared/states.js';
import { keepKey } from './admin-key.js';
import { call, isShutOut, SESSION, useAnswer } from './api.js';
import { ScopeContext, scopeOf } from './scope.js';
import { Overlays } from './shell/overlays.js';
import { Shell } from './shell/shell.js';
import { SignIn } from './shell/sign-in.js';
import { Views } from './views.js';

const BASE = new URL(`${HUB_URL}/console`).pathname;

export function App(): ReactNode {
  const session = useQuery({ queryKey: [SESSION], queryFn: readSession, refetchInterval: 60_000 });
  const { data } = session;
  return (
    <Theme>
      {data === undefined && <Waiting query={session} />}
      {typeof data === 'string' && <SignIn isOrdinaryUser={data === 'ordinary user'} />}
      {typeof data === 'object' && <Console session={data} />}
    </Theme>
  );
}

async function readSession(): Promise<OperatorSession | 'nobody' | 'ordinary user'> {
  try {
    return await call(SESSION);
  } catch (error) {
    if (!isShutOut(error)) throw error;
    keepKey(null);
    queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION });
    return isRefusal(error, 'forbidden') ? 'ordinary user' : 'nobody';
  }
}

function Console({ session }: { session: OperatorSession }): ReactNode {
  const catalog = useAnswer('GET /api/admin/catalog');
  if (!catalog.data) return <Waiting query={catalog} />;
  return (
    <ScopeContext value={scopeOf(session, catalog.data)}>
      <Router base={BASE}>
        <Overlays>
          <Shell>
            <Views />
          </Shell>
        </Overlays>
      </Router>
    </ScopeContext>
  );
}

function Waiting({ query }: { query: { data: unknown; error: unknown; refetch: () => unknown } }): ReactNode {
  return (
    <Container component="main" size="xs" py={96}>
      <Loaded query={query}>{() => null}</Loaded>
    </Container>
  );
}
