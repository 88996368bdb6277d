import { Anchor, Group, Progress, Stack, Text, Title } from '@mantine/core';
import { useQueries, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Entitlement, Entitlements, Limits } from '#client/generated/api.js';
import { formatDay, formatNumber, sumExactly } from '../../shared/format.js';
import { Panel } from '../../shared/panel.js';
import { Empty, Loaded } from '../../shared/states.js';
import { call } from '../api.js';
import { Aside } from '../parts.js';
import { linkTo } from '../place.js';
import { useCatalog, useScope } from '../scope.js';

const NEARLY_USED = 0.8;

export function UsagePanel({ entitlements }: { entitlements: UseQueryResult<Entitlements> }): ReactNode {
  const { money } = useCatalog();
  const { orgId } = useScope();
  const products = Object.entries(entitlements.data?.products ?? {});
  const limits = useQueries({
    queries: products.map(([product]) => ({
      queryKey: ['limits', orgId, product],
      queryFn: () => call('GET /api/billing/limits', { orgId, product }),
    })),
  });
  const loaded = limits.flatMap(({ data }) => data ?? []);
  const isWhole = loaded.length > 0 && loaded.length === limits.length;
  const total = sumExactly(loaded.flatMap((one) => [one.overageThisPeriod.creditsUsed ?? 0, one.accruedThisPeriod]));
  return (
    <Panel
      title="Usage this period"
      actions={
        isWhole && (
          <Text size="sm">
            Overage so far: <b>{money(total)}</b>
          </Text>
        )
      }
    >
      <Loaded query={entitlements} rows={5}>
        {() =>
          products.length === 0 ? (
            <Empty title="There are no products to show" />
          ) : (
            <div className="products">
              {products.map(([product, entitlement], index) => (
                <ProductUsage
                  key={product}
                  {...{ product, entitlement }}
                  limits={limits[index] as UseQueryResult<Limits>}
                />
              ))}
            </div>
          )
        }
      </Loaded>
    </Panel>
  );
}

interface ProductUsageProps {
  product: string;
  entitlement: Entitlement;
  limits: UseQueryResult<Limits>;
}

function ProductUsage({ product, entitlement, limits }: ProductUsageProps): ReactNode {
  const { productName, meterName, money } = useCatalog();
  const { planName } = useScope();
  // A period's `end` is its last second.
  const resetsAt = limits.data && new Date(Date.parse(limits.data.billingPeriod.end) + 1000).toISOString();
  return (
    <Stack component="section" aria-label={productName(product)} gap="sm">
      <Group justify="space-between" align="baseline" gap="xs">
        <Title order={3}>{productName(product)}</Title>
        {entitlement.plan && resetsAt && (
          <Text size="xs" c="dimmed">
            {planName(entitlement.plan)} · resets {formatDay(resetsAt)}
          </Text>
        )}
      </Group>
      {entitlement.hasAccess ? (
        <Loaded query={limits}>
          {({ limits: meters, overageThisPeriod: { creditsUsed = 0 }, accruedThisPeriod }) => (
            <>
              {Object.entries(meters).map(([meter, { used, included }]) => (
                <UsageBar
                  key={meter}
                  name={meterName(meter)}
                  {...{ used, included }}
                  stops={!(meter in entitlement.overageRates)}
                />
              ))}
              {Object.keys(meters).length === 0 && <Aside>Included, with nothing to count.</Aside>}
              {creditsUsed > 0 && <Aside>{money(creditsUsed)} of overage paid from credits.</Aside>}
              {accruedThisPeriod > 0 && <Aside>{money(accruedThisPeriod)} of overage to be invoiced.</Aside>}
            </>
          )}
        </Loaded>
      ) : (
        <Aside>
          Not in your plan.{' '}
          <Anchor {...linkTo({ section: 'plans', product })} inherit underline="always">
            See plans with {productName(product)}
          </Anchor>
        </Aside>
      )}
    </Stack>
  );
}

interface UsageBarProps {
  name: string;
  used: number;
  /** -1 for no limit. */
  included: number;
  /** It has no rate for usage above the limit. */
  stops: boolean;
}

function UsageBar({ name, used, included, stops }: UsageBarProps): ReactNode {
  const share = included > 0 ? used / included : Number(included === 0 && used > 0);
  const amount = included < 0 ? '· unlimited' : `of ${formatNumber(included)}`;
  const isStopped = stops && share >= 1;
  const over = included >= 0 && used > included && `${formatNumber(sumExactly([used, -included]))} over`;
  const remark = isStopped ? 'Limit reached' : over || (share === 1 && 'Used up');
  return (
    <div>
      <Group justify="space-between" gap={0} mb={4} fz="sm">
        <span>
          {name}
          {remark && (
            <Text span inherit fw={500} c={`var(--mantine-color-${isStopped ? 'red' : 'yellow'}-text)`}>
              {' · '}
              {remark}
            </Text>
          )}
        </span>
        <span>
          {formatNumber(used)}{' '}
          <Text span inherit c="dimmed">
            {amount}
          </Text>
        </span>
      </Group>
      <Progress
        size={6}
        value={Math.min(100, share * 100)}
        color={isStopped ? 'red.5' : share >= NEARLY_USED ? 'orange.6' : 'accent.5'}
        aria-label={`${name}: ${formatNumber(used)} ${amount}`}
      />
    </div>
  );
}
