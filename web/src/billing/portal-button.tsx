import { Button, Stack, Text, type ButtonProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { useAction } from '../shared/queries.js';
import { messageOf } from '../shared/states.js';
import { call } from './api.js';
import { urlOf } from './place.js';
import { useScope } from './scope.js';
import { leaveFor } from './session.js';

export function PortalButton(props: ButtonProps): ReactNode {
  const { orgId } = useScope();
  const open = useAction(async () => {
    await leaveFor((await call('POST /api/billing/portal', { orgId, returnUrl: urlOf() })).portalUrl);
  });
  return (
    <Stack gap={4} align="flex-start">
      <Button variant="default" loading={open.isRunning} onClick={() => void open.run()} {...props} />
      {open.error !== null && (
        <Text role="alert" size="sm" c="var(--mantine-color-error)" maw={280}>
          {messageOf(open.error)}
        </Text>
      )}
    </Stack>
  );
}
