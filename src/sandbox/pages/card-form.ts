// What the pages that take a test card have in common.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { formatMoney, fromMinorUnits } from '../../platform/money/currency.js';
import { Refusal } from '../../platform/errors.js';
import { html, type Html } from '../../platform/html.js';
import { parseJson } from '../../platform/http/body-parsers.js';
import { mustBe, optional } from '../../platform/http/fields.js';
import { fromMicros } from '../../platform/money/micros.js';
import type { Line } from '../invoicing/lines.js';
import { findTestCard, TEST_CARDS, type Decline, type TestCard } from '../test-cards.js';

export const testCard = z.union([z.string(), z.number()], mustBe('a test card')).transform((number, context) => {
  const card = findTestCard(String(number));
  if (!card) context.addIssue(`must be one of: ${TEST_CARDS.map((known) => known.number).join(', ')}`);
  return card ?? z.NEVER;
});

export const authentication = optional(z.enum(['pass', 'fail'], 'must be pass or fail'));

interface Submission {
  /** Gives the answer for a program. */
  json(body: unknown): Promise<object>;
  form(fields: Record<string, string>): Promise<void>;
  /** Shows the page again, with the reason why a form was refused. */
  refused(refusal: Refusal): Promise<void>;
}

/** A browser gets pages and redirects, and a program that posts JSON gets JSON. */
export async function submit(request: FastifyRequest, reply: FastifyReply, submission: Submission): Promise<void> {
  const body = request.rawBody ?? Buffer.from('{}');
  // `curl -d` calls any body a form, so the body itself decides.
  if (request.headers['content-type']?.includes('json') || body.toString().trimStart().startsWith('{')) {
    await reply.send(await submission.json(parseJson(body)));
    return;
  }
  try {
    await submission.form(Object.fromEntries([...new URLSearchParams(body.toString())].filter(([, value]) => value)));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    await submission.refused(error);
  }
}

export function paymentFailed(decline: Decline): Refusal {
  return new Refusal('payment_failed', decline.message, { reason: decline.decline_code ?? decline.code });
}

export function cardChoices(): Html {
  const choices = TEST_CARDS.map(
    (card, index) =>
      html`<label>
        <input type="radio" name="card" value="${card.number}" ${index === 0 && 'checked'} />
        <span>${card.label}<code class="soft">${card.number.replace(/\d{4}(?=\d)/g, '$& ')}</code></span>
      </label>`,
  );
  return html`<fieldset>
    <legend>Choose a test card</legend>
    ${choices}
  </fieldset>`;
}

export function authenticationForm(card: TestCard): Html {
  return html`<form method="post">
    <h2>Confirm this payment</h2>
    <p>The bank of the card that ends in ${card.number.slice(-4)} asks whether it is you who is paying.</p>
    <input type="hidden" name="card" value="${card.number}" />
    <button name="authentication" value="pass">Confirm</button>
    <button name="authentication" value="fail" class="quiet">Refuse</button>
  </form>`;
}

export function price({ currency }: { currency: string }, minorUnits: number): string {
  return formatMoney(fromMicros(fromMinorUnits(minorUnits, currency)), currency);
}

export function row(label: Line['description'], amount: string): Html {
  return html`<p class="line"><span>${label}</span><span>${amount}</span></p>`;
}
