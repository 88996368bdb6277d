import type { AccountSummary } from '#client/generated/admin.js';

export function nameOf({ name }: Pick<AccountSummary, 'name'>): string {
  return name ?? 'Erased customer';
}

export function memberName({ id, email, userId }: { id: string; email: string | null; userId: string | null }): string {
  return email ?? userId ?? id;
}
