import { Alert, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { counted, formatNumber, formatTime } from '../../shared/format.js';
import { Explanation } from '../../shared/states.js';
import { call, PATIENCE_MS } from '../api.js';
import { DataTable } from '../parts/data-table.js';
import { Page, Sheet } from '../parts/page.js';
import { describePrice, type CatalogPlan } from '../parts/terms.js';
import { dotted, Facts, Id, Note, Status, To } from '../parts/text.js';
import { useScope } from '../scope.js';
import { ActionDialog, Opens } from '../shell/overlays.js';

type Version = CatalogPlan['versions'][number];

export function PlansView(): ReactNode {
  const { revision, appliedAt, isInStripe, plans, currency } = useScope().catalog;
  return (
    <Page
      title="Plans"
      description={`Revision ${revision} of the catalog, applied on ${formatTime(appliedAt)}. Subscribers keep their version until you move them.`}
    >
      {!isInStripe && (
        <Alert color="yellow" py="sm" role="status">
          Some products or prices have yet to reach Stripe.
        </Alert>
      )}
      <Sheet>
        <DataTable
          label="Plan versions"
          rows={plans.flatMap(rowsOf)}
          columns={[
            {
              title: 'Plan',
              cell: ({ plan, held }) => (
                <>
                  {held.name}
                  <Note>
                    <Id>{plan.key}</Id>
                  </Note>
                </>
              ),
            },
            {
              title: 'Version',
              cell: ({ plan, held, newer }) => (
                <Group gap={8}>
                  {held.version}
                  <Status of={plan.retired ? 'retired' : newer ? 'superseded' : 'current'} />
                </Group>
              ),
            },
            {
              title: 'Price',
              cell: ({ plan, held, newer }) =>
                dotted(describePrice(held.price, currency), plan.perSeat && !newer && 'By the seat'),
            },
            {
              title: 'Subscribers',
              kind: 'figure',
              cell: ({ plan, held: { version, subscribers } }) =>
                subscribers === 0 ? (
                  '0'
                ) : (
                  <To href={`/customers?plan=${plan.key}&version=${version}`}>{formatNumber(subscribers)}</To>
                ),
            },
            {
              title: 'Actions',
              kind: 'actions',
              cell: ({ plan, held, newer }) =>
                newer &&
                !plan.retired &&
                held.subscribers > 0 && (
                  <Opens size="xs" dialog={<MoveDialog plan={plan} from={held} to={newer} />}>
                    Move to version {newer.version}
                  </Opens>
                ),
            },
          ]}
        />
        <Note>Accounts that only have a product’s default plan are not counted.</Note>
      </Sheet>
    </Page>
  );
}

function rowsOf(plan: CatalogPlan): { plan: CatalogPlan; held: Version; newer?: Version }[] {
  const versions = plan.versions.toSorted((a, b) => b.version - a.version);
  return versions.map((held, index) => ({ plan, held, newer: index > 0 ? versions[0] : undefined }));
}

function MoveDialog({ plan, from, to }: { plan: CatalogPlan; from: Version; to: Version }): ReactNode {
  const { currency } = useScope().catalog;
  const move = async (): Promise<string> => {
    const request = { plan: plan.key, fromVersion: from.version };
    const { moved, failed, toVersion } = await call('POST /api/admin/catalog/migrate', request, PATIENCE_MS);
    const done = `Moved ${counted(moved.length, 'subscriber')} to version ${toVersion}.`;
    if (!failed[0]) return done;
    throw new Explanation(`${done} ${formatNumber(failed.length)} could not be moved. The first: ${failed[0].message}`);
  };
  return (
    <ActionDialog
      title={`Move subscribers of ${plan.name}`}
      confirmLabel={`Move ${counted(from.subscribers, 'subscriber')}`}
      onConfirm={move}
    >
      <Note>
        The new terms apply at once, and the new price from each one’s next renewal. They cannot be moved back.
      </Note>
      <div className="well">
        <Facts
          layout="figures"
          of={[
            [`From version ${from.version}`, describePrice(from.price, currency)],
            [`To version ${to.version}`, <b>{describePrice(to.price, currency)}</b>],
          ]}
        />
      </div>
    </ActionDialog>
  );
}
