import { Button, Menu, Text } from '@mantine/core';
import { useRef, useState, type ReactNode } from 'react';
import { useAnswer } from './api.js';
import { CreateOrgDialog } from './members/org-dialogs.js';
import { goTo } from './place.js';
import { useScope } from './scope.js';

const PERSONAL = { id: 'personal', name: 'Personal account' };

export function AccountSwitch(): ReactNode {
  const { user, org, orgId } = useScope();
  const orgs = useAnswer('GET /api/orgs', { orgId: 'personal', limit: 1000 }, { enabled: user !== null });
  const [isCreating, setCreating] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  if (!user) return <Text fw={500}>{org?.name}</Text>;
  const name = org?.name ?? user.email ?? PERSONAL.name;
  return (
    <>
      <Menu position="bottom-end" width={280} shadow="md" withInitialFocusPlaceholder={false}>
        <Menu.Target>
          <Button ref={button} variant="default" className="switch" aria-label={`Account: ${name}`}>
            <Text span inherit truncate lh={1.5}>
              {name}
            </Text>
          </Button>
        </Menu.Target>
        <Menu.Dropdown mah="70vh" className="scrolls">
          {user.email && <Menu.Label>Signed in as {user.email}</Menu.Label>}
          {[PERSONAL, ...(orgs.data?.data ?? [])].map(({ id, name }) => (
            <Menu.Item
              key={id}
              aria-current={id === orgId}
              rightSection={id === orgId && <span aria-hidden>✓</span>}
              onClick={() => goTo({ org: id })}
            >
              {name}
            </Menu.Item>
          ))}
          {orgs.isError && (
            <Menu.Item color="red" closeMenuOnClick={false} onClick={() => void orgs.refetch()}>
              Organisations did not load. Try again
            </Menu.Item>
          )}
          <Menu.Divider />
          <Menu.Item
            onClick={() => {
              // The dialog gives the focus back to what had it, and this item is gone by then.
              button.current?.focus();
              setCreating(true);
            }}
          >
            New organisation
          </Menu.Item>
        </Menu.Dropdown>
      </Menu>
      {isCreating && <CreateOrgDialog onClose={() => setCreating(false)} />}
    </>
  );
}
