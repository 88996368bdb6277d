import { Group, Progress, SimpleGrid, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AccountRecord } from '#client/generated/admin.js';
import { formatNumber } from '../../../shared/format.js';
import { Panel } from '../../../shared/panel.js';
import { describeLimit } from '../../parts/terms.js';
import { Note } from '../../parts/text.js';
import { useScope } from '../../scope.js';

export function UsagePanel({ account }: { account: AccountRecord }): ReactNode {
  const { productName, planName, meterName } = useScope();
  return (
    <Panel title="Usage this period">
      <SimpleGrid cols={{ base: 1, xs: 2 }} spacing="xl" verticalSpacing="md">
        {Object.entries(account.products).map(([product, { plan, hasAccess, limits, usage }]) => (
          <Stack key={product} gap={6}>
            <Group gap={8}>
              <Text size="sm" fw={600}>
                {productName(product)}
              </Text>
              <Note>{hasAccess ? plan && planName(plan) : 'No access'}</Note>
            </Group>
            {Object.entries(limits).map(([meter, limit]) => (
              <Meter key={meter} name={meterName(meter)} used={usage[meter] ?? 0} limit={limit} />
            ))}
          </Stack>
        ))}
      </SimpleGrid>
    </Panel>
  );
}

function Meter({ name, used, limit }: { name: string; used: number; limit: number }): ReactNode {
  const percent = limit < 0 || used === 0 ? 0 : Math.min(100, (100 * used) / limit);
  return (
    <div>
      <Group justify="space-between" gap="0 8px" fz="sm" mb={4}>
        <Note>{name}</Note>
        {formatNumber(used)} of {describeLimit(limit)}
      </Group>
      <Progress
        size="sm"
        aria-label={name}
        value={percent}
        color={limit >= 0 && used > limit ? 'orange.6' : undefined}
      />
    </div>
  );
}
