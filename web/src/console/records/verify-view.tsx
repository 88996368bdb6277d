import { Alert, Button, Checkbox } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { Verification } from '#client/generated/admin.js';
import { counted, labelOf } from '../../shared/format.js';
import { useAction } from '../../shared/queries.js';
import { ErrorState, Loading } from '../../shared/states.js';
import { call, PATIENCE_MS } from '../api.js';
import { DataTable } from '../parts/data-table.js';
import { Page, Sheet } from '../parts/page.js';
import { Id, Note, To } from '../parts/text.js';

export function VerifyView(): ReactNode {
  const [withStripe, setWithStripe] = useState(false);
  const [result, setResult] = useState<Verification>();
  const verify = useAction(async () => {
    setResult(undefined);
    setResult(await call('GET /api/admin/verify', { stripe: String(withStripe) }, PATIENCE_MS));
  });
  return (
    <Page title="Verify" description="Checks that the books add up. It changes nothing.">
      <Sheet>
        <Note>
          The hub recomputes each balance from the ledger and each counter from the reports, and matches charges and
          deposits with their entries. It reads all of them, so it takes longer as they grow.
        </Note>
        <Checkbox
          label="Also compare with Stripe"
          description="Reads every payment of the Stripe account."
          radius="sm"
          checked={withStripe}
          onChange={(event) => setWithStripe(event.target.checked)}
        />
        <Button w="fit-content" aria-busy={verify.isRunning} onClick={() => void verify.run()}>
          Run the checks
        </Button>
        <ErrorState error={verify.error} />
        {result ? <Result {...result} /> : verify.isRunning && <Loading rows={2} />}
      </Sheet>
    </Page>
  );
}

function Result({ ok, accounts, problems }: Verification): ReactNode {
  return (
    <>
      <Alert
        color={ok ? 'green' : 'red'}
        title={ok ? 'The books add up' : `Found ${counted(problems.length, 'problem')}`}
      >
        Checked {counted(accounts, 'account')}.
      </Alert>
      {!ok && (
        <DataTable
          label="Problems"
          rows={problems}
          columns={[
            { title: 'Check', cell: ({ check }) => labelOf(check) },
            { title: 'Found', cell: ({ detail }) => detail },
            {
              title: 'Account',
              cell: ({ accountId }) => (
                <To href={`/customers/${accountId}`}>
                  <Id>{accountId}</Id>
                </To>
              ),
            },
          ]}
        />
      )}
    </>
  );
}
