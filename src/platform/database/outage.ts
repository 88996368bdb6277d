import { Unavailable } from '../errors.js';

const OUTAGE_CODE = new RegExp(
  [
    'E(CONNREFUSED|CONNRESET|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)',
    // PostgreSQL: connection faults, exhausted resources, shutdown, a lock timeout, a deadlock, a read-only standby.
    '08...|53...|57...|55P03|40P01|25P03|25006',
    // Prisma: no server, timeouts, a closed connection, an expired transaction, a deadlock, too many connections.
    'P(1001|1002|1008|1017|2024|2028|2034|2037)',
  ]
    .map((codes) => `^(${codes})$`)
    .join('|'),
);
const OUTAGE_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|Query read timeout|not queryable|after calling end on the pool|DatabaseNotReachable|ConnectionClosed/;

/** Whether an error means that the database is away or too busy, and not that the statement was wrong. */
export function isDatabaseOutage(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const { code, originalCode, kind, message, cause, meta, driverAdapterError } = error as Record<string, unknown>;
  return (
    [code, originalCode].some((value) => typeof value === 'string' && OUTAGE_CODE.test(value)) ||
    [kind, message].some((value) => typeof value === 'string' && OUTAGE_MESSAGE.test(value)) ||
    [cause, meta, driverAdapterError].some(isDatabaseOutage)
  );
}

/** Whether the database or another service is away or too busy. That passes, and is no fault of the hub's. */
export function isOutage(error: unknown): boolean {
  return error instanceof Unavailable || isDatabaseOutage(error);
}
