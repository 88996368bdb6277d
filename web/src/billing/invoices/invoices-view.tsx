import { Badge, Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Invoice } from '#client/generated/api.js';
import { formatDate, formatMoney, labelOf } from '../../shared/format.js';
import { PagedList } from '../../shared/paged-list.js';
import { Panel } from '../../shared/panel.js';
import { Empty } from '../../shared/states.js';
import { Row, Rows } from '../parts.js';
import { useHeldPlans } from '../plans/held-plans.js';
import { PortalButton } from '../portal-button.js';
import { isPayable, useInvoices } from './invoices.js';

const KINDS: Record<string, string> = {
  subscription: 'Subscription',
  overage: 'Usage above the plan',
  deposit: 'Credits',
  purchase: 'Purchase',
};
const STATUSES: Record<string, [label: string, color: string]> = {
  paid: ['Paid', 'green'],
  processing: ['Processing', 'blue'],
  open: ['Due', 'yellow'],
  uncollectible: ['Unpaid', 'red'],
};

export function InvoicesView(): ReactNode {
  const invoices = useInvoices();
  const card = useHeldPlans().data?.find((held) => held.card)?.card;
  const onFile =
    card &&
    `Your plan is paid with the ${labelOf(card.brand)} ending in ${card.last4}, valid through ${card.expMonth}/${card.expYear}.`;
  return (
    <>
      <Panel
        title="Payment method"
        description={onFile ?? 'Stripe keeps your card and your billing details.'}
        actions={<PortalButton>Manage at Stripe</PortalButton>}
      />
      <Panel title="Invoice history">
        <PagedList
          pages={invoices}
          empty={<Empty title="No invoices yet">They appear here when you buy a plan or add credits.</Empty>}
        >
          {(items) => (
            <Rows>
              {items.map((invoice) => (
                <InvoiceRow key={invoice.id} invoice={invoice} />
              ))}
            </Rows>
          )}
        </PagedList>
      </Panel>
    </>
  );
}

function InvoiceRow({ invoice }: { invoice: Invoice }): ReactNode {
  const { kind, number, status, total, amountDue, currency, createdAt, url, pdfUrl } = invoice;
  const [label, color] = STATUSES[invoice.isProcessing ? 'processing' : status] ?? [labelOf(status), 'gray'];
  const isDue = isPayable(invoice);
  const link = { component: 'a', target: '_blank', rel: 'noreferrer', size: 'xs', miw: 56 } as const;
  const which = `invoice ${number ?? `of ${formatDate(createdAt)}`}`;
  return (
    <Row
      title={
        <Group gap="xs">
          {KINDS[kind] ?? 'Invoice'}
          <Badge color={color}>{label}</Badge>
        </Group>
      }
      detail={[formatDate(createdAt), number].filter(Boolean).join(' · ')}
      figure={formatMoney(total, currency)}
      note={isDue && amountDue !== total && `${formatMoney(amountDue, currency)} due`}
      actions={
        <>
          {url && (
            <Button
              {...link}
              href={url}
              variant={isDue ? 'filled' : 'default'}
              aria-label={`${isDue ? 'Pay' : 'View'} ${which}`}
            >
              {isDue ? 'Pay' : 'View'}
            </Button>
          )}
          {pdfUrl && (
            <Button {...link} href={pdfUrl} variant="default" aria-label={`PDF of ${which}`}>
              PDF
            </Button>
          )}
        </>
      }
    />
  );
}
