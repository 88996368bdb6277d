import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ApiKey } from '#client/generated/admin.js';
import { formatDate, formatTime } from '../../shared/format.js';
import { Empty } from '../../shared/states.js';
import { PAGE_SIZE, usePages } from '../api.js';
import { PagedTable } from '../parts/data-table.js';
import { Page, Sheet } from '../parts/page.js';
import { dotted, Id, Note, Status } from '../parts/text.js';
import { useScope } from '../scope.js';
import { Opens } from '../shell/overlays.js';
import { CreateKeyDialog, RevokeKeyDialog, RotateKeyDialog } from './key-dialogs.js';

export function KeysView(): ReactNode {
  const { session, productName } = useScope();
  const statusOf = ({ revokedAt, expiresAt }: ApiKey): string => {
    if (revokedAt) return 'revoked';
    if (!expiresAt) return 'active';
    return Date.parse(expiresAt) > Date.parse(session.now) ? 'expiring' : 'expired';
  };
  const accessOf = ({ admin, products, allowDebt }: ApiKey): string => {
    const reach = products.includes('*') ? 'All products' : products.map(productName).join(', ');
    return dotted(admin ? 'Admin' : reach, allowDebt && 'Allows debt');
  };
  return (
    <Page
      title="API keys"
      description="A product’s backend calls the hub with one. The hub keeps only their hashes."
      actions={
        <Opens variant="filled" dialog={<CreateKeyDialog />}>
          Create a key
        </Opens>
      }
    >
      <Sheet>
        <PagedTable
          label="API keys"
          pages={usePages('GET /api/admin/keys', { limit: PAGE_SIZE })}
          empty={<Empty title="No keys yet">Create one for each product’s backend.</Empty>}
          columns={[
            {
              title: 'Key',
              cell: ({ id, name, hint }) => (
                <>
                  {name}
                  <Note>
                    <Id>{hint}</Id>
                    {id === session.operator.id && ' · You are signed in with it'}
                  </Note>
                </>
              ),
            },
            { title: 'Access', cell: accessOf },
            {
              title: 'Status',
              cell: (key) => (
                <>
                  <Status of={statusOf(key)} />
                  {statusOf(key) === 'expiring' && <Note>{formatTime(key.expiresAt as string)}</Note>}
                </>
              ),
            },
            { title: 'Created', kind: 'time', cell: ({ createdAt }) => formatDate(createdAt) },
            { title: 'Actions', kind: 'actions', cell: (key) => actionsOn(key, statusOf(key)) },
          ]}
        />
      </Sheet>
    </Page>
  );
}

function actionsOn(key: ApiKey, status: string): ReactNode {
  if (status === 'revoked' || status === 'expired') return null;
  return (
    <Group gap="xs" justify="flex-end" wrap="nowrap">
      {status === 'active' && (
        <Opens size="xs" aria-label={`Rotate ${key.name}`} dialog={<RotateKeyDialog apiKey={key} />}>
          Rotate
        </Opens>
      )}
      <Opens size="xs" aria-label={`Revoke ${key.name}`} dialog={<RevokeKeyDialog apiKey={key} />}>
        Revoke
      </Opens>
    </Group>
  );
}
