import { Stack } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { AdminRoutes, TimelineEntry } from '#client/generated/admin.js';
import { formatDate } from '../../../shared/format.js';
import { PagedList } from '../../../shared/paged-list.js';
import { Empty } from '../../../shared/states.js';
import { PAGE_SIZE, usePages } from '../../api.js';
import { Choice } from '../../parts/fields.js';
import { Facts, Id, Json, Note } from '../../parts/text.js';
import { useScope } from '../../scope.js';
import { memberName } from '../name.js';
import { tell } from './story.js';

type Topic = NonNullable<AdminRoutes['GET /api/admin/accounts/{id}/timeline']['input']['topic']> | '';

const TOPICS: [Topic, string][] = [
  ['', 'Everything'],
  ['usage', 'Usage'],
  ['credits', 'Credits'],
  ['plans', 'Plans'],
  ['payments', 'Payments'],
];

export function Timeline({ accountId }: { accountId: string }): ReactNode {
  const [topic, setTopic] = useState<Topic>('');
  const query = { id: accountId, topic: topic || undefined, limit: PAGE_SIZE };
  return (
    <Stack gap="xs">
      <Choice aria-label="Topic" size="xs" w={140} of={TOPICS} value={topic} onChange={setTopic} />
      <PagedList
        pages={usePages('GET /api/admin/accounts/{id}/timeline', query)}
        empty={<Empty title="Nothing has happened here yet" />}
      >
        {(entries) =>
          [...Map.groupBy(entries, ({ timestamp }) => formatDate(timestamp))].map(([day, ofDay]) => (
            <div key={day} className="day">
              <h3>{day}</h3>
              {ofDay.map((entry) => (
                <Entry key={entry.id} entry={entry} />
              ))}
            </div>
          ))
        }
      </PagedList>
    </Stack>
  );
}

function Entry({ entry }: { entry: TimelineEntry }): ReactNode {
  const { title, explanation, figure, note, tone } = tell(entry, useScope());
  const { transaction, report, event } = entry;
  return (
    <details className="entry" data-tone={tone}>
      <summary>
        <time dateTime={entry.timestamp}>{entry.timestamp.slice(11, 16)}</time>
        <div className="what">
          {title}
          <Note>{explanation}</Note>
        </div>
        <div className="figure">
          {figure}
          <Note>{note}</Note>
        </div>
      </summary>
      <div className="well">
        <Facts
          of={[
            [event ? 'Event' : transaction ? 'Ledger entry' : 'Report', <Id>{entry.id}</Id>],
            ['Type', <Id>{event?.type ?? transaction?.kind ?? report?.kind}</Id>],
            ['Time', <Id>{report?.timestamp ?? entry.timestamp}</Id>],
            ['Member', report?.member && memberName(report.member)],
            ['Idempotency key', report?.idempotencyKey && <Id>{report.idempotencyKey}</Id>],
            ['Cause', !report && transaction?.causeId && <Id>{transaction.causeId}</Id>],
            ['Metadata', report?.metadata && <Json of={report.metadata} />],
            ['Data', event && <Json of={{ ...event.data, accountId: undefined, user: undefined, org: undefined }} />],
          ]}
        />
      </div>
    </details>
  );
}
