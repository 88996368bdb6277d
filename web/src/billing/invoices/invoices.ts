import type { Invoice } from '#client/generated/api.js';
import type { Pages } from '../../shared/queries.js';
import { usePages } from '../api.js';
import { useScope } from '../scope.js';

export function useInvoices(): Pages<Invoice> {
  const { orgId, can } = useScope();
  return usePages('GET /api/billing/invoices', { orgId, limit: 24 }, { enabled: can('billing:manage') });
}

export function isPayable({ status, isProcessing }: Invoice): boolean {
  return (status === 'open' || status === 'uncollectible') && !isProcessing;
}
