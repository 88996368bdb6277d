import { Button, Group, Modal, Stack } from '@mantine/core';
import { useEffect, useState, type ReactNode } from 'react';
import { newIdempotencyKey, useAction } from './queries.js';
import { ErrorState } from './states.js';

interface ConfirmDialogProps {
  title: string;
  confirmLabel: string;
  cancelLabel?: string;
  isDangerous?: boolean;
  isDisabled?: boolean;
  /** The key is the same on every try while the dialog is open. */
  onConfirm: (idempotencyKey: string) => Promise<unknown>;
  onClose: () => void;
  children: ReactNode;
}

/** A form in a dialog, open for as long as it is rendered. It closes when the work is done, and shows a refusal. */
export function ConfirmDialog(props: ConfirmDialogProps): ReactNode {
  const { title, confirmLabel, cancelLabel = 'Cancel', isDangerous, isDisabled, onConfirm, onClose, children } = props;
  const [key] = useState(newIdempotencyKey);
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  // What was confirmed may have taken its own button away.
  useEffect(() => () => (opener?.isConnected ? opener : document.querySelector('main'))?.focus(), [opener]);
  const action = useAction(() => onConfirm(key));
  const close = (): void => (action.isRunning ? undefined : onClose());
  return (
    <Modal opened title={title} onClose={close} returnFocus={false} closeOnClickOutside={false}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (!isDisabled) void action.run().then((isDone) => isDone && onClose());
        }}
      >
        <Stack>
          {children}
          <ErrorState error={action.error} />
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={close}>
              {cancelLabel}
            </Button>
            <Button
              type="submit"
              color={isDangerous ? 'red' : undefined}
              disabled={isDisabled}
              loading={action.isRunning}
            >
              {confirmLabel}
            </Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
