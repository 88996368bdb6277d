import { html, type Html } from '../../platform/html.js';
import type { Line } from '../invoicing/lines.js';
import { hasTrial, needsCard, type CheckoutSession } from '../resources/checkout-payment.js';
import type { TestCard } from '../test-cards.js';
import { authenticationForm, cardChoices, price, row } from './card-form.js';
import { page } from './layout.js';

export interface CheckoutView {
  session: CheckoutSession;
  payer: string | null;
}

export function successUrlOf(session: CheckoutSession): string {
  return session.success_url.replaceAll('{CHECKOUT_SESSION_ID}', session.id);
}

export function checkoutPage(view: CheckoutView, problem?: string): Html {
  const { session } = view;
  if (session.status === 'expired') {
    return besideOrder(
      view,
      html`<h2>This checkout has expired</h2>
        <p>Nothing was charged.</p>`,
    );
  }
  if (session.status === 'complete') {
    return besideOrder(
      view,
      html`<h2>This checkout is complete</h2>
        <a href="${successUrlOf(session)}">Continue</a>`,
    );
  }
  const action =
    session.amount_total > 0
      ? `Pay ${price(session, session.amount_total)}`
      : hasTrial(session)
        ? 'Start the trial'
        : 'Confirm';
  return besideOrder(
    view,
    html`${problem && html`<p role="alert">${problem}</p>`}
    ${!needsCard(session) && html`<form method="post"><button name="withoutCard" value="true">${action} without a card</button></form>`}
    ${(needsCard(session) || session.mode === 'subscription') && html`<form method="post">${cardChoices()}<button>${action}</button></form>`}`,
  );
}

export function authenticationPage(view: CheckoutView, card: TestCard): Html {
  return besideOrder(view, authenticationForm(card));
}

export function problemPage(problem: string): Html {
  return page('Checkout', html`<section class="sheet"><p role="alert">${problem}</p></section>`);
}

function orderRow(session: CheckoutSession, { description, quantity, amount, price: listed }: Line): Html {
  const every = listed?.recurring;
  const term = every && (every.interval_count === 1 ? every.interval : `${every.interval_count} ${every.interval}s`);
  return row(
    `${description}${quantity > 1 ? ` × ${quantity}` : ''}`,
    `${price(session, amount)}${term ? ` / ${term}` : ''}`,
  );
}

const CODE_FORM = html`<form method="post">
  <label>Promotion code <input name="promotionCode" required size="12" /></label>
  <button name="apply" value="true" class="quiet">Apply</button>
</form>`;

function besideOrder({ session, payer }: CheckoutView, content: Html): Html {
  const discount = session.amount_total - session.amount_subtotal;
  return page(
    'Checkout',
    html`<section>
        ${session.cancel_url && html`<a href="${session.cancel_url}">← Back</a>`}
        <h1>${price(session, session.amount_total)}</h1>
        ${hasTrial(session) && html`<p>The subscription starts with a free trial.</p>`}
        ${session.unseen.lines.map((line) => orderRow(session, line))}
        ${discount !== 0 && row('Discount', price(session, discount))}
        ${payer && html`<p class="line soft">Billed to ${payer}</p>`}
        ${session.unseen.payment.setup_future_usage && html`<p class="soft">The card is saved for later payments.</p>`}
        ${session.status === 'open' && session.allow_promotion_codes && CODE_FORM}
      </section>
      <section class="sheet">${content}</section>`,
  );
}
