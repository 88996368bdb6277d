import { Badge, Progress, SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Credits } from '#client/generated/api.js';
import { formatDate } from '../../shared/format.js';
import { Panel } from '../../shared/panel.js';
import { Loading } from '../../shared/states.js';
import { useAnswer } from '../api.js';
import { Aside, DialogButton, Notice, Row, Rows } from '../parts.js';
import { useCatalog, useScope } from '../scope.js';
import { BalancePanel, isAtCap } from './balance-panel.js';
import { AutoReloadDialog, SpendCapDialog } from './credit-dialogs.js';
import { ReloadNotice } from './reload-notice.js';
import { kindText, Statement } from './statement.js';

export function CreditsView(): ReactNode {
  const { orgId, org, can } = useScope();
  const { data: credits, isLoadingError, isPending } = useAnswer('GET /api/billing/credits', { orgId });
  return (
    <>
      {!can('billing:manage') && (
        <Notice title="Your role cannot add credits">Ask whoever manages billing for {org?.name}.</Notice>
      )}
      <ReloadNotice />
      <SimpleGrid cols={{ base: 1, md: isLoadingError ? 1 : 3 }} spacing="lg">
        <BalancePanel />
        {credits && <AutoReload credits={credits} />}
        {credits && <SpendCap credits={credits} />}
        {isPending &&
          ['Auto-reload', 'Spend cap'].map((title) => (
            <Panel key={title} title={title}>
              <Loading rows={2} />
            </Panel>
          ))}
      </SimpleGrid>
      {credits && <ExpiringGrants credits={credits} />}
      <Statement />
    </>
  );
}

function AutoReload({ credits }: { credits: Credits }): ReactNode {
  const { price, creditAmounts } = useCatalog();
  const { can } = useScope();
  const { enabled, threshold, amount, monthlyCap } = credits.autoReload;
  const edit = (
    <DialogButton
      size="xs"
      aria-label={`${enabled ? 'Change' : 'Set up'} auto-reload`}
      dialog={(dialog) => <AutoReloadDialog credits={credits} {...dialog} />}
    >
      {enabled ? 'Change' : 'Set up'}
    </DialogButton>
  );
  return (
    <Panel title="Auto-reload" actions={can('billing:manage') && (enabled || creditAmounts.length > 0) && edit}>
      <div>
        <Badge color={enabled ? 'green' : 'gray'} mb={6}>
          {enabled ? 'On' : 'Off'}
        </Badge>
        <Aside>
          {enabled && threshold !== null && amount !== null
            ? `Adds ${price(amount)} when the balance falls below ${price(threshold)}, up to ${price(monthlyCap ?? 10 * amount)} a month.`
            : 'It can add credits from your saved card before they run out.'}
        </Aside>
      </div>
    </Panel>
  );
}

function SpendCap({ credits }: { credits: Credits }): ReactNode {
  const { money, price } = useCatalog();
  const { can } = useScope();
  const { spendCap, spentThisMonth } = credits;
  const verb = spendCap === null ? 'Set' : 'Change';
  const edit = (
    <DialogButton
      size="xs"
      aria-label={`${verb} spend cap`}
      dialog={(dialog) => <SpendCapDialog credits={credits} {...dialog} />}
    >
      {verb}
    </DialogButton>
  );
  return (
    <Panel title="Spend cap" actions={can('billing:manage') && edit}>
      <div>
        <Text size="sm" mb={6}>
          <b>{money(spentThisMonth)}</b> {spendCap !== null && `of ${price(spendCap)} `}spent this month
        </Text>
        {spendCap !== null && (
          <Progress
            size={6}
            mb={8}
            value={isAtCap(credits) ? 100 : (spentThisMonth / spendCap) * 100}
            color={isAtCap(credits) ? 'red.5' : 'accent.5'}
            aria-label="Share of the spend cap that is spent"
          />
        )}
        <Aside>
          {spendCap === null
            ? 'You have no cap on usage above your plan.'
            : `Usage above your plan ${isAtCap(credits) ? 'is stopped until next month' : 'stops at the cap'}.`}
        </Aside>
      </div>
    </Panel>
  );
}

function ExpiringGrants({ credits }: { credits: Credits }): ReactNode {
  const { money } = useCatalog();
  const grants = credits.grants.flatMap(({ expiresAt, ...grant }) => (expiresAt ? { ...grant, expiresAt } : []));
  if (grants.length === 0) return null;
  return (
    <Panel title="Credits that expire">
      <Rows>
        {grants
          .sort((a, b) => Date.parse(a.expiresAt) - Date.parse(b.expiresAt))
          .map(({ id, kind, amount, remaining, expiresAt }) => (
            <Row
              key={id}
              title={kindText(kind)}
              detail={`Expires on ${formatDate(expiresAt)}`}
              figure={`${money(remaining)} left`}
              note={`of ${money(amount)}`}
            />
          ))}
      </Rows>
    </Panel>
  );
}
