import { Group, Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { ReportLink } from '#client/generated/admin.js';
import { labelOf } from '../../shared/format.js';
import { download } from '../parts/download.js';
import { Field } from '../parts/fields.js';
import { Page, Sheet } from '../parts/page.js';
import { QuickAction } from '../parts/quick-action.js';
import { Note } from '../parts/text.js';
import { useScope } from '../scope.js';

const REPORTS: Record<ReportLink['name'], string> = {
  credits: 'From the opening to the closing balance: sold, granted, spent, refunded and expired.',
  ledger: 'Every entry of the month, with its customer.',
  subscriptions: 'MRR and its movements, churn, trials, and subscribers by plan.',
};

export function ExportsView(): ReactNode {
  const present = useScope().session.now.slice(0, 7);
  const [month, setMonth] = useState(present);
  const isMonth = /^\d{4}-(0[1-9]|1[0-2])$/.test(month);
  return (
    <Page title="Exports" description="A month’s figures for finance, with exact amounts. Months are in UTC.">
      <Sheet>
        <Field
          type="month"
          label="Month"
          w={220}
          max={present}
          error={!isMonth && `Choose one, such as ${present}.`}
          value={month}
          onChange={setMonth}
        />
        {Object.entries(REPORTS).map(([name, description]) => (
          <Group key={name} justify="space-between" gap="xs" className="ruled">
            <div>
              <Text size="sm" fw={600}>
                {labelOf(name)}
              </Text>
              <Note>{description}</Note>
            </div>
            <Group gap="xs">
              {['csv', 'json'].map((format) => (
                <QuickAction
                  key={format}
                  size="xs"
                  disabled={!isMonth}
                  aria-label={`${labelOf(name)} as ${format.toUpperCase()}`}
                  work={() =>
                    download(`/api/admin/reports/${name}?month=${month}&format=${format}`, `${name}-${month}.${format}`)
                  }
                >
                  {format.toUpperCase()}
                </QuickAction>
              ))}
            </Group>
          </Group>
        ))}
      </Sheet>
    </Page>
  );
}
