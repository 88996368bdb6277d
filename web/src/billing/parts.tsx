// The small pieces that the views are made of.
import { Alert, Button, Group, Text, type ButtonProps } from '@mantine/core';
import { useState, type ReactNode } from 'react';

export interface NoticeProps {
  color?: 'blue' | 'green' | 'yellow' | 'red';
  title: string;
  actions?: ReactNode;
  onDismiss?: () => void;
  children?: ReactNode;
}

export function Notice({ color = 'blue', title, actions, onDismiss, children }: NoticeProps): ReactNode {
  return (
    <Alert
      color={color}
      role={color === 'red' ? 'alert' : 'status'}
      py="sm"
      withCloseButton={!!onDismiss}
      closeButtonLabel="Dismiss"
      onClose={onDismiss}
    >
      <Group justify="space-between" gap="sm">
        <div className="wide">
          <Text size="sm" fw={600}>
            {title}
          </Text>
          {children}
        </div>
        {actions && <Group gap="xs">{actions}</Group>}
      </Group>
    </Alert>
  );
}

export interface DialogProps {
  onClose: () => void;
}

interface DialogButtonProps extends ButtonProps {
  dialog: (props: DialogProps) => ReactNode;
  'aria-label'?: string;
}

export function DialogButton({ dialog, ...button }: DialogButtonProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button variant="default" aria-haspopup="dialog" {...button} onClick={() => setOpen(true)} />
      {isOpen && dialog({ onClose: () => setOpen(false) })}
    </>
  );
}

export function Rows({ children }: { children: ReactNode }): ReactNode {
  return <ul className="rows">{children}</ul>;
}

interface RowProps {
  title: ReactNode;
  detail?: ReactNode;
  figure?: ReactNode;
  note?: ReactNode;
  actions?: ReactNode;
}

/** Unlike a table's, this row fits a phone. */
export function Row({ title, detail, figure, note, actions }: RowProps): ReactNode {
  return (
    <li>
      <div className="what">
        <Text component="div" size="sm" fw={500}>
          {title}
        </Text>
        <Text component="div" size="sm" c="dimmed">
          {detail}
        </Text>
      </div>
      {figure && (
        <div className="figure">
          <Text component="div" size="sm" fw={500}>
            {figure}
          </Text>
          <Text component="div" size="sm" c="dimmed">
            {note}
          </Text>
        </div>
      )}
      {actions && <div className="actions">{actions}</div>}
    </li>
  );
}

/** What is agreed to in a dialog, with the amount that matters most last. */
export function Summary({ lines }: { lines: [label: string, value: string][] }): ReactNode {
  return (
    <dl className="summary">
      {lines.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Figure({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text component="div" fz={28} fw={600} lh={1.2}>
      {children}
    </Text>
  );
}

export function Aside({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text size="sm" c="dimmed">
      {children}
    </Text>
  );
}
