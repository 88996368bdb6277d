import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { SandboxMail } from '#client/generated/admin.js';
import { formatTime } from '../../shared/format.js';
import { HUB_URL } from '../../shared/hub.js';
import { Empty } from '../../shared/states.js';
import { FOLLOWED, PAGE_SIZE, usePages } from '../api.js';
import { PagedTable } from '../parts/data-table.js';
import { SearchField } from '../parts/fields.js';
import { useFilters } from '../parts/filters.js';
import { Page, Sheet } from '../parts/page.js';
import { Note, Outside, Status } from '../parts/text.js';

export function MailboxView(): ReactNode {
  const [{ to = '' }, filter] = useFilters();
  // The hub takes only a whole address.
  const address = /^\S+@\S+\.\w{2,}$/.test(to.trim()) ? to.trim() : undefined;
  return (
    <Page
      title="Mailbox"
      description="The mail that the hub wrote to its customers."
      actions={
        // A mail's inline styles are against this page's policy.
        <Button component="a" href={`${HUB_URL}/sandbox/mailbox`} variant="default">
          See them as HTML
        </Button>
      }
    >
      <Sheet>
        <Group role="search">
          <SearchField
            aria-label="Recipient"
            placeholder="A recipient’s whole address"
            value={to}
            onChange={(text) => filter({ to: text })}
          />
        </Group>
        <PagedTable
          label="Mail"
          pages={usePages('GET /sandbox/mail', { to: address, limit: PAGE_SIZE }, FOLLOWED)}
          empty={
            <Empty title={address ? 'No mail to this address' : 'No mail yet'}>
              Receipts, reminders and invitations show here.
            </Empty>
          }
          columns={[
            { title: 'Subject', cell: (mail) => <Letter mail={mail} /> },
            { title: 'To', cell: (mail) => mail.to },
            { title: 'Written', kind: 'figure', cell: ({ createdAt }) => formatTime(createdAt) },
          ]}
        />
      </Sheet>
    </Page>
  );
}

function Letter({ mail: { subject, text, status, error } }: { mail: SandboxMail }): ReactNode {
  // Only the hub's own addresses become links, since a customer's name can hold any other.
  const words = text.trim().split(/(\s+)/);
  return (
    <details className="more">
      <summary>
        {subject} {status !== 'kept' && <Status of={status} />}
      </summary>
      <div className="well letter">
        {error && <Note>{error}</Note>}
        {words.map((word, index) =>
          word.startsWith(`${HUB_URL}/`) ? (
            <Outside key={index} href={word}>
              {word}
            </Outside>
          ) : (
            word
          ),
        )}
      </div>
    </details>
  );
}
