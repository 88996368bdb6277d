import { formatMoney, fromMinorUnits } from '../../platform/currency.js';
import { html, type Html } from '../../platform/html.js';
import { fromMicros } from '../../platform/micros.js';
import type { CheckoutSession } from '../resources/checkout-payment.js';
import { TEST_CARDS, type TestCard } from '../test-cards.js';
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
  return besideOrder(
    view,
    html`<form method="post">
      ${problem && html`<p role="alert">${problem}</p>`}
      <fieldset>
        <legend>Choose a test card</legend>
        ${TEST_CARDS.map(cardChoice)}
      </fieldset>
      <button>Pay ${price(session, session.amount_total)}</button>
    </form>`,
  );
}

export function authenticationPage(view: CheckoutView, card: TestCard): Html {
  return besideOrder(
    view,
    html`<form method="post">
      <h2>Confirm this payment</h2>
      <p>The bank of the card that ends in ${card.number.slice(-4)} asks whether it is you who is paying.</p>
      <input type="hidden" name="card" value="${card.number}" />
      <button name="authentication" value="pass">Confirm</button>
      <button name="authentication" value="fail" class="quiet">Refuse</button>
    </form>`,
  );
}

export function problemPage(problem: string): Html {
  return page('Checkout', html`<section class="sheet"><p role="alert">${problem}</p></section>`);
}

function besideOrder({ session, payer }: CheckoutView, content: Html): Html {
  const lines = session.unseen.lines.map(
    ({ description, quantity, amount }) =>
      html`<p class="line">
        <span>${description}${quantity > 1 && ` × ${quantity}`}</span><span>${price(session, amount)}</span>
      </p>`,
  );
  return page(
    'Checkout',
    html`<section>
        ${session.cancel_url && html`<a href="${session.cancel_url}">← Back</a>`}
        <h1>${price(session, session.amount_total)}</h1>
        ${lines} ${payer && html`<p class="line soft">Billed to ${payer}</p>`}
        ${session.unseen.payment.setup_future_usage && html`<p class="soft">The card is saved for later payments.</p>`}
      </section>
      <section class="sheet">${content}</section>`,
  );
}

function cardChoice(card: TestCard, index: number): Html {
  return html`<label>
    <input type="radio" name="card" value="${card.number}" ${index === 0 && 'checked'} />
    <span>${card.label}<code class="soft">${card.number.replace(/\d{4}(?=\d)/g, '$& ')}</code></span>
  </label>`;
}

function price({ currency }: CheckoutSession, minorUnits: number): string {
  return formatMoney(fromMicros(fromMinorUnits(minorUnits, currency)), currency);
}
