import type { FastifyReply } from 'fastify';
import { html, type Html } from '../../platform/html.js';

const STYLE = html`<style>
  :root {
    color-scheme: light dark;
    --ink: light-dark(#1b2130, #e9ecf3);
    --soft: light-dark(#596277, #a3acc0);
    --line: light-dark(#dadfe9, #363e52);
    --page: light-dark(#f3f5f9, #11151e);
    --sheet: light-dark(#fff, #1b2130);
    --accent: light-dark(#2a55d4, #8aa9ff);
    --alarm: light-dark(#b3261e, #ffa59e);
  }
  * {
    box-sizing: border-box;
  }
  body {
    margin: 0;
    background: var(--page);
    color: var(--ink);
    font:
      16px/1.5 system-ui,
      sans-serif;
  }
  header {
    padding: 0.5rem 1rem;
    background: #ffe9a8;
    color: #4d3a00;
    font-size: 0.875rem;
    text-align: center;
  }
  main {
    display: flex;
    flex-wrap: wrap;
    gap: 1.5rem 3rem;
    max-width: 58rem;
    margin: 0 auto;
    padding: min(3rem, 5vw) 1.25rem;
  }
  section {
    flex: 1 1 16rem;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  .sheet {
    flex-basis: 24rem;
    padding: 1.5rem;
    border: 1px solid var(--line);
    border-radius: 12px;
    background: var(--sheet);
  }
  h1 {
    margin: 1rem 0;
    font-size: 2.25rem;
    line-height: 1.2;
  }
  h2,
  legend {
    margin: 0 0 0.75rem;
    padding: 0;
    font-size: 1.125rem;
    font-weight: 600;
  }
  a {
    color: var(--accent);
  }
  .soft {
    color: var(--soft);
    font-size: 0.875rem;
  }
  .line {
    display: flex;
    justify-content: space-between;
    gap: 1rem;
    margin: 0;
    padding: 0.75rem 0;
    border-top: 1px solid var(--line);
  }
  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  label {
    display: flex;
    align-items: center;
    gap: 0.75rem;
    margin-bottom: 0.5rem;
    padding: 0.4rem 0.75rem;
    border: 1px solid var(--line);
    border-radius: 8px;
    cursor: pointer;
  }
  label:has(:checked) {
    border-color: var(--accent);
    box-shadow: 0 0 0 1px var(--accent);
  }
  label code {
    display: block;
  }
  input {
    accent-color: var(--accent);
  }
  button {
    width: 100%;
    margin-top: 0.75rem;
    padding: 0.75rem;
    border: 1px solid var(--accent);
    border-radius: 8px;
    background: var(--accent);
    color: var(--sheet);
    font: inherit;
    font-weight: 600;
    cursor: pointer;
  }
  fieldset + button {
    position: sticky;
    bottom: 0.75rem;
    box-shadow: 0 0 0 0.75rem var(--sheet);
  }
  button.quiet {
    background: none;
    color: var(--accent);
  }
  [role='alert'] {
    margin: 0 0 1rem;
    padding: 0.75rem;
    border: 1px solid;
    border-radius: 8px;
    color: var(--alarm);
  }
</style>`;

export function page(title: string, content: Html, notice = 'This page stands in for Stripe. No money moves.'): Html {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · billing-hub sandbox</title>
        ${STYLE}
      </head>
      <body>
        <header><strong>Sandbox.</strong> ${notice}</header>
        <main>${content}</main>
      </body>
    </html>`;
}

/** `allowed` adds directives to the content security policy. */
export async function sendPage(
  reply: FastifyReply,
  status: number,
  markup: Html,
  allowed: string[] = [],
): Promise<void> {
  const policy = ["default-src 'none'", "style-src 'unsafe-inline'", "frame-ancestors 'none'", ...allowed];
  await reply
    .status(status)
    .type('text/html; charset=utf-8')
    .headers({
      'content-security-policy': policy.join('; '),
      // The page's address is the secret that opens it.
      'referrer-policy': 'no-referrer',
      'cache-control': 'no-store',
    })
    .send(markup.toString());
}
