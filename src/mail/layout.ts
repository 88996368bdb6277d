// The one look of every mail, as text and as HTML. It is pure.
import type { Brand } from '../catalog/catalog.js';
import { html } from '../platform/html.js';

/** What a mail says. All of it is plain text. */
export interface Letter {
  subject: string;
  paragraphs: string[];
  action?: { label: string; url: string };
}

interface RenderedMail {
  subject: string;
  text: string;
  html: string;
}

const INK = '#1b2130';

/** A name with a line break must not start a header, or pass for a paragraph of the hub's. */
export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

export function renderMail({ action, ...words }: Letter, brand: Brand): RenderedMail {
  const subject = oneLine(words.subject);
  const paragraphs = words.paragraphs.map(oneLine);
  const footer = [oneLine(brand.name), brand.url, brand.supportEmail && `Questions? Write to ${brand.supportEmail}`];
  const blocks = [
    ...paragraphs,
    action && `${action.label}: ${action.url}`,
    `-- \n${footer.filter(Boolean).join('\n')}`,
  ];
  return {
    subject,
    text: `${blocks.filter(Boolean).join('\n\n')}\n`,
    html: htmlOf({ subject, paragraphs, action }, brand),
  };
}

/** Tables and inline styles are what mail programs agree on. */
function htmlOf({ subject, paragraphs, action }: Letter, { name, url, color, supportEmail }: Brand): string {
  const link = (href: string, label: string, style = 'color:inherit'): ReturnType<typeof html> =>
    html`<a href="${href}" target="_blank" style="${style}">${label}</a>`;
  const button = `display:inline-block;padding:12px 20px;border-radius:6px;font-weight:600;text-decoration:none;background:${color};color:${inkOn(color)}`;
  const body = `margin:0;padding:24px 12px;background:#f3f5f9;color:${INK};font:16px/1.5 system-ui,Arial,sans-serif`;
  const sheet = `padding:28px;background:#fff;border-top:4px solid ${color};overflow-wrap:anywhere`;
  const markup = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${subject}</title>
      </head>
      <body style="${body}">
        <table role="presentation" align="center" width="100%" cellspacing="0" style="max-width:560px">
          <tr>
            <td style="${sheet}">
              <strong>${url ? link(url, name, 'color:inherit;text-decoration:none') : name}</strong>
              <h1 style="margin:16px 0;font-size:22px;line-height:1.3">${subject}</h1>
              ${paragraphs.map((paragraph) => html`<p>${paragraph}</p>`)}
              ${action && html`<p style="margin:24px 0 0">${link(action.url, action.label, button)}</p>`}
            </td>
          </tr>
          <tr>
            <td style="padding:16px 28px;color:#596277;font-size:13px">
              ${supportEmail && html`Questions? Write to ${link(`mailto:${supportEmail}`, supportEmail)}`}
            </td>
          </tr>
        </table>
      </body>
    </html>`;
  return markup.toString().replace(/\n\s+/g, '\n');
}

/** The button's label must be readable on a pale brand colour too. */
function inkOn(color: string): string {
  const channel = (start: number): number => parseInt(color.slice(start, start + 2), 16);
  return 0.299 * channel(1) + 0.587 * channel(3) + 0.114 * channel(5) > 150 ? INK : '#fff';
}
