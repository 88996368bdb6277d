// What API keys and endpoints' secrets have in common.
import { Button, CopyButton, Group, Modal, Stack, TextInput } from '@mantine/core';
import { useState, type ReactElement, type ReactNode } from 'react';
import { Choice } from '../parts/fields.js';
import { Note } from '../parts/text.js';
import { ActionDialog, useOverlays } from '../shell/overlays.js';

const OVERLAPS: [seconds: string, label: string][] = [
  ['0', 'Now'],
  ['3600', 'In an hour'],
  ['86400', 'In a day'],
  ['604800', 'In a week'],
];

export function SecretDialog({ what, secret }: { what: string; secret: string }): ReactNode {
  const { close } = useOverlays();
  return (
    <Modal opened title={`Copy the ${what}`} size="lg" returnFocus={false} closeOnClickOutside={false} onClose={close}>
      <Stack>
        <Note>It is shown only this once. Keep it where your servers keep their secrets.</Note>
        <TextInput
          aria-label={`The ${what}`}
          classNames={{ input: 'id' }}
          readOnly
          data-autofocus
          value={secret}
          onFocus={(event) => event.target.select()}
        />
        <Group justify="flex-end" gap="xs">
          {/* A page on plain HTTP has no clipboard. */}
          {isSecureContext && (
            <CopyButton value={secret}>
              {({ copied, copy }) => (
                <Button variant="default" onClick={copy}>
                  {copied ? 'Copied' : 'Copy'}
                </Button>
              )}
            </CopyButton>
          )}
          <Button onClick={close}>Done</Button>
        </Group>
      </Stack>
    </Modal>
  );
}

interface RotateDialogProps {
  title: string;
  what: string;
  /** Resolves to the new secret. */
  rotate: (overlapSeconds: string) => Promise<string>;
}

export function RotateDialog({ title, what, rotate }: RotateDialogProps): ReactNode {
  const [overlap, setOverlap] = useState('86400');
  const confirm = async (): Promise<ReactElement> => (
    <SecretDialog what={`new ${what}`} secret={await rotate(overlap)} />
  );
  return (
    <ActionDialog title={title} confirmLabel="Rotate" onConfirm={confirm}>
      <Note>You get a new {what}. Both work until the old one ends, so you have time to deploy it.</Note>
      <Choice label={`The old ${what} ends`} data-autofocus of={OVERLAPS} value={overlap} onChange={setOverlap} />
    </ActionDialog>
  );
}
