import { html, type Html } from '../../platform/html.js';
import { sum } from '../billing/proration.js';
import type { Invoice } from '../invoicing/invoice.js';
import { cardChoices, price, row } from './card-form.js';
import { page } from './layout.js';

export function isPayable({ status, unseen }: Invoice): boolean {
  return (status === 'open' || status === 'uncollectible') && !unseen.clearsAt;
}

export function invoiceSheet(invoice: Invoice, problem?: string): Html {
  if (invoice.unseen.clearsAt) return html`<h2>The payment is on its way</h2>`;
  if (!isPayable(invoice)) return html`<h2>This invoice is ${invoice.status}</h2>`;
  return html`<form method="post">
    ${problem && html`<p role="alert">${problem}</p>`} ${cardChoices()}
    <button>Pay ${price(invoice, invoice.amount_due)}</button>
  </form>`;
}

export function invoicePage(invoice: Invoice, sheet: Html): Html {
  const { lines } = invoice.unseen;
  const discount = invoice.total - sum(lines.map(({ amount }) => amount));
  const fromBalance = invoice.amount_due - invoice.total;
  return page(
    'Invoice',
    html`<section>
        <p class="soft">Invoice ${invoice.number}</p>
        <h1>${price(invoice, invoice.amount_due)}</h1>
        ${invoice.description && html`<p>${invoice.description}</p>`}
        ${lines.map(({ description, amount }) => row(description, price(invoice, amount)))}
        ${discount !== 0 && row('Discount', price(invoice, discount))}
        ${fromBalance !== 0 && row('Account balance', price(invoice, fromBalance))}
      </section>
      <section class="sheet">${sheet}</section>`,
  );
}
