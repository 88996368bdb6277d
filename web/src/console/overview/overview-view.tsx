import { Alert, SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { queryClient } from '../../shared/queries.js';
import { useAnswer } from '../api.js';
import { Page } from '../parts/page.js';
import { To } from '../parts/text.js';
import { useScope } from '../scope.js';
import { CreditsPanel, MovementsPanel, PlansPanel } from './breakdowns.js';
import { MrrChart, UsageChart } from './charts.js';
import { formatMonth } from '../parts/figures.js';
import { Headline } from './headline.js';

// The hub adds these up on each call, so coming back to the tab does not ask for them again at once.
for (const path of ['reports/subscriptions', 'reports/credits', 'stats/months', 'stats/usage'])
  queryClient.setQueryDefaults([`GET /api/admin/${path}`], { refetchOnWindowFocus: false, staleTime: 60_000 });

export function OverviewView(): ReactNode {
  const month = formatMonth(useScope().session.now, 'long');
  return (
    <Page title="Overview" description={`${month} so far. MRR is at list price, without discounts, tax or overage.`}>
      <Attention />
      <Headline />
      <div className="split">
        <MrrChart />
        <MovementsPanel />
      </div>
      <SimpleGrid cols={{ base: 1, lg: 2 }} spacing="lg">
        <PlansPanel />
        <CreditsPanel />
      </SimpleGrid>
      <UsageChart />
    </Page>
  );
}

function Attention(): ReactNode {
  const events = useAnswer('GET /api/admin/stripe-events', { status: 'failing', limit: 1 }).data?.data ?? [];
  const endpoints = useAnswer('GET /api/admin/webhook-endpoints').data?.data ?? [];
  const troubled = endpoints.filter(({ enabled, disabledReason, failingSince }) =>
    enabled ? failingSince : disabledReason !== 'operator',
  );
  if (events.length === 0 && troubled.length === 0) return null;
  return (
    <Alert color="yellow" role="status" py="sm" className="attention">
      {events.length > 0 && (
        <div>
          Some <To href="/stripe-events">events from Stripe</To> have failed, so accounts may be out of date.
        </div>
      )}
      {troubled.map(({ id, url, description }) => (
        <div key={id}>
          Webhooks to <To href={`/webhooks/${id}`}>{description ?? url}</To> are failing.
        </div>
      ))}
    </Alert>
  );
}
