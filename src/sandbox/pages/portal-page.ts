import { html, type Html } from '../../platform/html.js';
import type { Invoice } from '../invoicing/invoice.js';
import type { PortalConfiguration, PortalSession } from '../resources/billing-portal.js';
import type { PaymentMethod } from '../resources/payment-methods.js';
import { periodOf, type Subscription } from '../subscribing/subscription.js';
import { cardChoices, price, row } from './card-form.js';
import { page } from './layout.js';

export interface PortalView {
  session: PortalSession;
  features: PortalConfiguration['features'];
  /** Those that have not ended. */
  subscriptions: Subscription[];
  /** Newest first. */
  invoices: Invoice[];
  method: PaymentMethod | undefined;
}

export function portalPage({ session, features, subscriptions, invoices, method }: PortalView, problem?: string): Html {
  const card = method?.unseen.card;
  const onFile = card && (card.isBankAccount ? 'A bank account' : `The card that ends in ${card.number.slice(-4)}`);
  return page(
    'Billing portal',
    html`<section>
        ${session.return_url && html`<a href="${session.return_url}">← Back</a>`}
        <h1>Billing</h1>
        ${problem && html`<p role="alert">${problem}</p>`}
        ${subscriptions.map((subscription) => subscriptionForm(subscription, features.subscription_cancel.enabled))}
        ${
          features.invoice_history.enabled &&
          html`<h2>Invoices</h2>
            ${invoices.length === 0 && html`<p class="soft">None yet.</p>`} ${invoices.map(invoiceRow)}`
        }
      </section>
      ${
        features.payment_method_update.enabled &&
        html`<section class="sheet">
          <form method="post">
            <h2>Payment method</h2>
            <p>${onFile ?? 'None'} is on file.</p>
            ${cardChoices()}
            <button>Use this card</button>
          </form>
        </section>`
      }`,
  );
}

function subscriptionForm(subscription: Subscription, mayCancel: boolean): Html {
  const { id, items, status, cancel_at: cancelAt } = subscription;
  const outlook = cancelAt ? `Ends on ${day(cancelAt)}` : `The term runs until ${day(periodOf(subscription).end)}`;
  const [action, label] = cancelAt ? ['renew', 'Renew subscription'] : ['cancel', 'Cancel subscription'];
  return html`<form method="post">
    ${items.data.map((item) => row(`${item.unseen.name} × ${item.quantity}`, price(subscription, item.price.unit_amount * item.quantity)))}
    <p class="soft">${outlook} (${status.replace('_', ' ')}).</p>
    ${mayCancel && html`<button class="quiet" name="${action}" value="${id}">${label}</button>`}
  </form>`;
}

function invoiceRow(invoice: Invoice): Html {
  return html`<p class="line">
    <a href="../invoices/${invoice.id}">${day(invoice.created)} (${invoice.status})</a>
    <span>${price(invoice, invoice.total)}</span>
  </p>`;
}

function day(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 10);
}
