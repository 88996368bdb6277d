import { Button, type ButtonProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { useAction } from '../../shared/queries.js';
import { messageOf } from '../../shared/states.js';
import { useOverlays } from '../shell/overlays.js';

interface QuickActionProps extends ButtonProps {
  /** Resolves to what should be announced. */
  work: () => Promise<string>;
  'aria-label'?: string;
}

/** For work that is harmless to repeat, and so needs no confirming. The button is never disabled, and keeps the focus. */
export function QuickAction({ work, ...button }: QuickActionProps): ReactNode {
  const { announce } = useOverlays();
  const action = useAction(() => work().then(announce, (error: unknown) => announce(messageOf(error), true)));
  return <Button variant="default" {...button} aria-busy={action.isRunning} onClick={() => void action.run()} />;
}
