import { Group } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { formatTime } from '../../shared/format.js';
import { call, PATIENCE_MS } from '../api.js';
import { Field } from '../parts/fields.js';
import { Page, Sheet } from '../parts/page.js';
import { Note } from '../parts/text.js';
import { useScope } from '../scope.js';
import { ActionDialog, Opens } from '../shell/overlays.js';

const HOURS_AHEAD = { '1 hour': 1, '1 day': 24, '1 week': 7 * 24, '31 days': 31 * 24 };

export function ClockView(): ReactNode {
  const { now } = useScope().session;
  return (
    <Page title="Clock" description="Move time forward to see renewals, the end of a trial, retries and expiry.">
      <Sheet>
        <div>
          <Note>The billing clock</Note>
          <div className="headline">{formatTime(now)}</div>
        </div>
        <Group gap="xs" role="group" aria-label="Move it forward by">
          {Object.entries(HOURS_AHEAD).map(([label, hours]) => (
            <Opens key={label} dialog={<MoveDialog toMs={Date.parse(now) + hours * 3_600_000} />}>
              + {label}
            </Opens>
          ))}
        </Group>
      </Sheet>
    </Page>
  );
}

function MoveDialog({ toMs }: { toMs: number }): ReactNode {
  const [to, setTo] = useState(new Date(toMs).toISOString().slice(0, 16));
  const move = async (): Promise<string> => {
    const { now } = await call('POST /sandbox/clock', { to: `${to}:00Z` }, PATIENCE_MS);
    return `It is now ${formatTime(now)}.`;
  };
  return (
    <ActionDialog title="Move the clock" confirmLabel="Move the clock" onConfirm={move}>
      <Note>Everything that falls due on the way runs, for every customer. The clock never goes back.</Note>
      <Field type="datetime-local" label="To, in UTC" required data-autofocus value={to} onChange={setTo} />
    </ActionDialog>
  );
}
