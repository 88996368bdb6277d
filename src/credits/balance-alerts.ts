import type { Catalog } from '../catalog/catalog.js';
import type { NewEvent } from '../events/event-types.js';
import { fromMicros } from '../platform/money/micros.js';

/** Only the change that crosses a line announces it, so each crossing is announced once. */
export function balanceAlerts(beforeMicros: bigint, afterMicros: bigint, { credits, currency }: Catalog): NewEvent[] {
  const alerts: NewEvent[] = [];
  const lowMicros = credits.lowBalanceMicros;
  if (lowMicros > 0n && beforeMicros >= lowMicros && afterMicros < lowMicros) {
    const data = { threshold: fromMicros(lowMicros), balance: fromMicros(afterMicros), currency };
    alerts.push({ type: 'credits.low', data });
  }
  if (beforeMicros > 0n && afterMicros <= 0n) {
    alerts.push({ type: 'credits.depleted', data: { balance: fromMicros(afterMicros), currency } });
  }
  return alerts;
}
