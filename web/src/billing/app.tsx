import { Button, Container, Paper, Title } from '@mantine/core';
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect, useMemo, type ReactNode } from 'react';
import { isRefusal } from '#client/errors.js';
import type { Account } from '#client/generated/api.js';
import { queryClient } from '../shared/queries.js';
import { Theme } from '../shared/root.js';
import { Empty, Loaded } from '../shared/states.js';
import { AccountView } from './account-view.js';
import { call, signedOut, useAnswer } from './api.js';
import { Frame } from './frame.js';
import { InvitationView } from './invitation-view.js';
import { linkTo, replacePlace, usePlace } from './place.js';
import { CatalogContext, catalogOf, ScopeContext, scopeOf, useCatalog } from './scope.js';
import { recall, remember } from './session.js';
import { SignedOutView } from './signed-out-view.js';
import { Toast } from './toast.js';

export function App(): ReactNode {
  const plans = useAnswer('GET /api/billing/plans');
  const account = useAccount();
  const catalog = useMemo(() => plans.data && catalogOf(plans.data), [plans.data]);
  return (
    <Theme accent={catalog?.brand.color}>
      {catalog ? (
        <CatalogContext value={catalog}>
          <Visit account={account} />
          <Toast />
        </CatalogContext>
      ) : (
        <Container component="main" size="lg" py={64}>
          <Title order={1} mb="lg">
            Billing
          </Title>
          <Loaded query={plans}>{() => null}</Loaded>
        </Container>
      )}
    </Theme>
  );
}

function useAccount(): UseQueryResult<Account> {
  const { org } = usePlace();
  const query = useQuery({
    queryKey: ['account', org],
    enabled: !signedOut.useValue(),
    queryFn: async () => {
      const account = await call('GET /api/billing/account', { orgId: org });
      remember('wasSignedIn', 'true');
      if (account.returnUrl) remember('returnUrl', account.returnUrl);
      if (org === null) queryClient.setQueryData(['account', account.org?.id ?? 'personal'], account);
      return account;
    },
  });
  // With the account in the address, a reload and the return from a checkout stay on it.
  const found = query.data && (query.data.org?.id ?? 'personal');
  useEffect(() => void (org === null && found && replacePlace({ org: found })), [org, found]);
  return query;
}

function Visit({ account }: { account: UseQueryResult<Account> }): ReactNode {
  const catalog = useCatalog();
  const { section, org } = usePlace();
  const isSignedOut = signedOut.useValue();
  const invitation = section === 'invitation' && recall('invitation');
  const isBarred = ['forbidden', 'not_found', 'invalid_request'].some(
    (code) => isRefusal(account.error) && account.error.code === code,
  );

  if (invitation && (isSignedOut || account.data))
    return <InvitationView token={invitation} user={isSignedOut ? undefined : account.data?.user} />;
  if (isSignedOut) return <SignedOutView />;
  if (isBarred && org !== 'personal') {
    return (
      <Frame title="No access">
        <Paper withBorder px="lg">
          <Empty title="You are not a member of this organisation">
            Ask one of its owners for an invitation, or sign in with the address that they invited.
            <Button {...linkTo({ org: 'personal' })} display="block" w="fit-content" mx="auto" mt="md">
              Open your personal account
            </Button>
          </Empty>
        </Paper>
      </Frame>
    );
  }
  if (!account.data) {
    return (
      <Frame title="Billing">
        <Loaded query={account}>{() => null}</Loaded>
      </Frame>
    );
  }
  return (
    <ScopeContext value={scopeOf(account.data, catalog)}>
      <AccountView key={account.data.id} />
    </ScopeContext>
  );
}
