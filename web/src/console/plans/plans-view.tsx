import { Alert, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { counted, formatNumber, formatTime } from '../../shared/format.js';
import { Panel } from '../../shared/panel.js';
import { Explanation } from '../../shared/states.js';
import { call, PATIENCE_MS } from '../api.js';
import { DataTable } from '../parts/data-table.js';
import { Page } from '../parts/page.js';
import { describePrice, type CatalogPlan } from '../parts/terms.js';
import { dotted, Facts, Note, Status, To } from '../parts/text.js';
import { useScope } from '../scope.js';
import { ActionDialog, Opens } from '../shell/overlays.js';

type Version = CatalogPlan['versions'][number];

export function PlansView(): ReactNode {
  const { revision, appliedAt, isInStripe, plans } = useScope().catalog;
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
      {plans.map((plan) => (
        <Versions key={plan.key} plan={plan} />
      ))}
    </Page>
  );
}

function Versions({ plan }: { plan: CatalogPlan }): ReactNode {
  const { currency } = useScope().catalog;
  const versions = plan.versions.toSorted((a, b) => b.version - a.version);
  const newest = plan.retired ? undefined : versions[0];
  return (
    <Panel
      title={plan.name}
      description={dotted(plan.key, plan.perSeat && 'Priced by the seat')}
      actions={plan.retired && <Status of="retired" />}
    >
      <div className="versions">
        <DataTable
          label={`Versions of ${plan.name}`}
          rows={versions}
          columns={[
            {
              title: 'Version',
              cell: (one) => (
                <Group gap={8}>
                  Version {one.version}
                  {one === newest && versions.length > 1 && <Status of="newest" />}
                </Group>
              ),
            },
            { title: 'Price', cell: ({ price }) => describePrice(price, currency) },
            {
              title: 'Subscribers',
              kind: 'figure',
              cell: ({ version, subscribers }) =>
                subscribers === 0 ? (
                  '0'
                ) : (
                  <To href={`/customers?plan=${plan.key}&version=${version}`}>{formatNumber(subscribers)}</To>
                ),
            },
            {
              title: 'Actions',
              kind: 'actions',
              cell: (one) =>
                newest &&
                one !== newest &&
                one.subscribers > 0 && (
                  <Opens size="xs" dialog={<MoveDialog plan={plan} from={one} to={newest} />}>
                    Move to version {newest.version}
                  </Opens>
                ),
            },
          ]}
        />
      </div>
    </Panel>
  );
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
