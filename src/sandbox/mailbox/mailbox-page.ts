import { html, type Html } from '../../platform/html.js';
import { page } from '../pages/layout.js';

const STYLE = html`<style>
  main {
    max-width: 72rem;
    align-items: flex-start;
  }
  h1 {
    margin-top: 0;
  }
  form label {
    display: block;
    padding: 0;
    border: 0;
  }
  form input {
    width: 100%;
    padding: 0.5rem;
    font: inherit;
  }
  #list {
    max-height: 26rem;
    margin-top: 1rem;
    overflow-y: auto;
  }
  #list button {
    margin: 0 0 0.5rem;
    border-color: var(--line);
    background: var(--sheet);
    color: var(--ink);
    text-align: left;
  }
  #list button[aria-current] {
    border-color: var(--accent);
  }
  #list span {
    display: block;
    font-weight: 400;
  }
  #mail {
    flex: 2 1 28rem;
  }
  iframe {
    width: 100%;
    height: 32rem;
    border: 0;
  }
  pre {
    white-space: pre-wrap;
  }
</style>`;

/** The key's field has no name, so that even without the script it cannot end up in an address. */
export function mailboxPage(nonce: string): Html {
  const content = html`${STYLE}
    <section>
      <h1>Mailbox</h1>
      <form>
        <label>Admin key <input id="key" type="password" autocomplete="off" required autofocus /></label>
        <label>To <input id="to" inputmode="email" placeholder="Anyone" /></label>
        <button>Show mail</button>
      </form>
      <p id="note" role="status"></p>
      <div id="list"></div>
      <button id="older" class="quiet" hidden>Older mail</button>
    </section>
    <section id="mail" class="sheet" hidden>
      <h2 id="subject"></h2>
      <p id="facts" class="soft"></p>
      <iframe id="frame" title="The mail" sandbox="allow-popups allow-popups-to-escape-sandbox"></iframe>
      <details>
        <summary>As plain text</summary>
        <pre id="text"></pre>
      </details>
    </section>
    <script nonce="${nonce}">
      const part = (id) => document.getElementById(id);
      const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
      let newestLoad;

      function show(mail, entry) {
        part('list').querySelector('[aria-current]')?.removeAttribute('aria-current');
        entry.setAttribute('aria-current', 'true');
        part('mail').hidden = false;
        part('subject').textContent = mail.subject;
        const facts = ['To ' + mail.to, new Date(mail.createdAt).toUTCString(), mail.status, mail.error];
        part('facts').textContent = facts.filter(Boolean).join(' · ');
        part('frame').srcdoc = mail.html;
        part('text').textContent = mail.text;
      }

      function entryOf(mail) {
        const entry = make('button', { textContent: mail.subject, onclick: () => show(mail, entry) });
        entry.append(make('span', { className: 'soft', textContent: mail.to }));
        return entry;
      }

      async function read(query) {
        const key = part('key').value.trim();
        const response = await fetch('mail?' + new URLSearchParams(query), { headers: { 'x-api-key': key } });
        const answer = await response.json();
        if (!response.ok) throw new Error(answer.message);
        sessionStorage.setItem('adminKey', key);
        return answer;
      }

      async function load(query) {
        const loading = (newestLoad = read(query).catch(({ message }) => ({ data: [], message })));
        const { data, nextCursor, message } = await loading;
        if (loading !== newestLoad) return;
        part('note').textContent = message ?? (data.length ? '' : 'No mail yet.');
        part('older').hidden = !nextCursor;
        part('older').onclick = () => load({ ...query, cursor: nextCursor });
        if (query.cursor) return part('list').append(...data.map(entryOf));
        part('mail').hidden = true;
        part('list').replaceChildren(...data.map(entryOf));
        part('list').firstChild?.click();
      }

      document.forms[0].onsubmit = (event) => {
        event.preventDefault();
        const to = part('to').value.trim();
        load(to ? { to } : {});
      };
      part('key').value = sessionStorage.getItem('adminKey') ?? '';
      if (part('key').value) load({});
    </script>`;
  return page('Mailbox', content, 'This is the mail that the hub wrote to its customers.');
}
