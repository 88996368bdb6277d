import { Notification } from '@mantine/core';
import { useEffect, type ReactNode } from 'react';
import { signal } from './signal.js';

const SHOWN_MS = 8000;
const message = signal<string | null>(null);

/** Confirms what was done, also where its effect is scrolled out of view. */
export const announce: (text: string) => void = message.set;

export function Toast(): ReactNode {
  const text = message.useValue();
  useEffect(() => {
    const timer = setTimeout(() => message.set(null), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return (
    <div role="status" className="toast">
      {text && (
        <Notification
          role="none"
          color="green"
          withBorder
          title={text}
          closeButtonProps={{ 'aria-label': 'Dismiss' }}
          onClose={() => message.set(null)}
        />
      )}
    </div>
  );
}
