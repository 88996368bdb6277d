// What the components share.
import { useState, type ReactNode } from 'react';
import { useBilling } from './provider.js';

export interface Styled {
  /** Added to the component's own class. */
  className?: string;
}

export function classes(own: string, { className }: Styled): string {
  return className ? `${own} ${className}` : own;
}

export function money(amount: number, currency: string): string {
  const minimumFractionDigits = Number.isInteger(amount) ? 0 : undefined;
  return new Intl.NumberFormat(undefined, { style: 'currency', currency, minimumFractionDigits }).format(amount);
}

export function count(amount: number): string {
  return amount.toLocaleString(undefined, { maximumFractionDigits: 2 });
}

export function words(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

interface ActionButtonProps {
  /** Gives the address to go to, or nothing if it has done its work here. `returnUrl` is this page. */
  open: (returnUrl: string) => Promise<string | undefined>;
  children: ReactNode;
}

export function ActionButton({ open, children }: ActionButtonProps): ReactNode {
  const { refresh } = useBilling();
  const [isBusy, setBusy] = useState(false);
  const [problem, setProblem] = useState<string>();
  const go = (): void => {
    setBusy(true);
    setProblem(undefined);
    void open(window.location.href)
      .then(
        (url) => (url ? window.location.assign(url) : refresh()),
        (error: Error) => setProblem(error.message),
      )
      .finally(() => setBusy(false));
  };
  return (
    <>
      <button type="button" className="bh-button" disabled={isBusy} onClick={go}>
        {children}
      </button>
      {problem && (
        <p role="alert" className="bh-problem">
          {problem}
        </p>
      )}
    </>
  );
}
