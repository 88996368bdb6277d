import type { ReactNode } from 'react';
import type { AccountRecord } from '#client/generated/admin.js';
import { formatDate, formatMoney, labelOf } from '../../../shared/format.js';
import { Empty } from '../../../shared/states.js';
import { PAGE_SIZE, usePages } from '../../api.js';
import { PagedTable } from '../../parts/data-table.js';
import { dotted, Note, Outside, Status, To } from '../../parts/text.js';
import { useScope } from '../../scope.js';
import { Opens } from '../../shell/overlays.js';
import { RefundDialog } from '../actions/credit-dialogs.js';
import { memberName } from '../name.js';

export function Deposits({ account }: { account: AccountRecord }): ReactNode {
  const { money } = useScope();
  return (
    <PagedTable
      label="Deposits"
      pages={usePages('GET /api/admin/accounts/{id}/deposits', { id: account.id, limit: PAGE_SIZE })}
      empty={<Empty title="No deposits">Credits that the customer buys show here, and can be refunded.</Empty>}
      columns={[
        {
          title: 'Deposit',
          cell: ({ kind, refunded, disputed }) => (
            <>
              {kind === 'deposit' ? 'Credits bought' : 'Auto-reload'}
              <Note>
                {dotted(refunded > 0 && `${money(refunded)} refunded`, disputed > 0 && `${money(disputed)} disputed`)}
              </Note>
            </>
          ),
        },
        { title: 'Date', kind: 'time', cell: ({ createdAt }) => formatDate(createdAt) },
        { title: 'Amount', kind: 'figure', cell: ({ amount }) => money(amount) },
        {
          title: 'Actions',
          kind: 'actions',
          cell: (deposit) =>
            deposit.refundable > 0 && (
              <Opens size="xs" dialog={<RefundDialog account={account} deposit={deposit} />}>
                Refund
              </Opens>
            ),
        },
      ]}
    />
  );
}

export function Invoices({ accountId }: { accountId: string }): ReactNode {
  return (
    <PagedTable
      label="Invoices"
      pages={usePages('GET /api/admin/accounts/{id}/invoices', { id: accountId, limit: PAGE_SIZE })}
      empty={<Empty title="No invoices">They show here once Stripe has issued them.</Empty>}
      columns={[
        {
          title: 'Invoice',
          cell: ({ id, number, url, lines, currency }) => (
            <>
              {url ? <Outside href={url}>{number ?? id}</Outside> : (number ?? id)}
              {lines.map(({ description, amount }, index) => (
                <Note key={index}>{dotted(description, lines.length > 1 && formatMoney(amount, currency))}</Note>
              ))}
            </>
          ),
        },
        { title: 'Date', kind: 'time', cell: ({ createdAt }) => formatDate(createdAt) },
        { title: 'Status', cell: ({ status }) => <Status of={status} /> },
        { title: 'Total', kind: 'figure', cell: ({ total, currency }) => formatMoney(total, currency) },
      ]}
    />
  );
}

export function Members({ orgId }: { orgId: string }): ReactNode {
  return (
    <PagedTable
      label="Members"
      pages={usePages('GET /api/admin/orgs/{id}/members', { id: orgId, limit: PAGE_SIZE })}
      empty={<Empty title="No members" />}
      columns={[
        { title: 'Member', cell: (member) => <To href={`/customers/${member.id}`}>{memberName(member)}</To> },
        { title: 'Role', cell: ({ role }) => labelOf(role) },
        { title: 'Joined', kind: 'figure', cell: ({ joinedAt }) => formatDate(joinedAt) },
      ]}
    />
  );
}
