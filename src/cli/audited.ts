import type { Hub } from '../hub.js';

/** Enters a command's write in the audit log, under the name of the system's user. */
export async function audited<Result>(
  hub: Hub,
  action: string,
  input: object,
  work: () => Promise<Result>,
): Promise<Result> {
  const { AuditLog } = await import('../platform/audit/audit-log.js');
  const name = process.env.SUDO_USER ?? process.env.USER ?? process.env.USERNAME ?? 'unknown';
  return hub.get(AuditLog).record({ actor: { kind: 'cli', id: null, name }, action, input }, work);
}
