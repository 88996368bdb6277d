// Dialogs live here and not beside their buttons, because their work often removes the row that opened them.
import { Button, Notification, type ButtonProps } from '@mantine/core';
import { useTimeout } from '@mantine/hooks';
import { createContext, use, useEffect, useRef, useState, type ReactElement, type ReactNode } from 'react';
import { ConfirmDialog } from '../../shared/confirm-dialog.js';

const ANNOUNCED_MS = 8000;

interface Controls {
  /** It replaces a dialog that is open. */
  open: (dialog: ReactElement) => void;
  /** Closes the dialog in which it was obtained, unless another has replaced that. */
  close: () => void;
  /** A failure stays until it is dismissed. */
  announce: (text: string, isFailure?: boolean) => void;
}

const Context = createContext<Controls | null>(null);

export function useOverlays(): Controls {
  return use(Context) as Controls;
}

export function Overlays({ children }: { children: ReactNode }): ReactNode {
  const [dialog, setDialog] = useState<ReactElement | null>(null);
  const [news, setNews] = useState<{ text: string; isFailure?: boolean } | null>(null);
  const timer = useTimeout(() => setNews(null), ANNOUNCED_MS);
  const opener = useRef<HTMLElement>(null);

  useEffect(() => {
    if (dialog || !opener.current) return;
    (opener.current.isConnected ? opener.current : document.querySelector('main'))?.focus({ preventScroll: true });
    opener.current = null;
  }, [dialog]);

  const controls: Controls = {
    open: (next) => {
      opener.current ??= document.activeElement as HTMLElement | null;
      setDialog(next);
    },
    close: () => setDialog((current) => (current === dialog ? null : current)),
    announce: (text, isFailure) => {
      setNews({ text, isFailure });
      timer.clear();
      if (!isFailure) timer.start();
    },
  };
  return (
    <Context value={controls}>
      {children}
      {dialog}
      <div role="status" className="news">
        {news && (
          <Notification
            role="none"
            color={news.isFailure ? 'red' : 'green'}
            withBorder
            closeButtonProps={{ 'aria-label': 'Dismiss' }}
            onClose={() => setNews(null)}
          >
            {news.text}
          </Notification>
        )}
      </div>
    </Context>
  );
}

export function Opens({ dialog, ...button }: ButtonProps & { dialog: ReactElement; 'aria-label'?: string }): ReactNode {
  const { open } = useOverlays();
  return <Button variant="default" aria-haspopup="dialog" {...button} onClick={() => open(dialog)} />;
}

interface ActionDialogProps extends Omit<Parameters<typeof ConfirmDialog>[0], 'onClose' | 'onConfirm'> {
  /** Resolves to what should be announced, or to the dialog that follows. */
  onConfirm: (idempotencyKey: string) => Promise<string | ReactElement>;
}

export function ActionDialog({ onConfirm, ...props }: ActionDialogProps): ReactNode {
  const { open, close, announce } = useOverlays();
  const confirm = async (idempotencyKey: string): Promise<void> => {
    const outcome = await onConfirm(idempotencyKey);
    if (typeof outcome === 'string') announce(outcome);
    else open(outcome);
  };
  return <ConfirmDialog {...props} onConfirm={confirm} onClose={close} />;
}
