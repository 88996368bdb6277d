import { requireDocumented } from './api-contract.js';

/** Calls a hub with fixed headers. Each call gives `{ status, body, headers }`. */
export class ApiClient {
  constructor(
    private hub,
    private headers = {},
  ) {}

  with(headers) {
    return new ApiClient(this.hub, { ...this.headers, ...headers });
  }

  get(path, query = {}) {
    const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value !== undefined)).toString();
    return this.send('GET', search ? `${path}?${search}` : path);
  }

  post(path, body?) {
    return this.send('POST', path, body);
  }

  put(path, body?) {
    return this.send('PUT', path, body);
  }

  patch(path, body?) {
    return this.send('PATCH', path, body);
  }

  delete(path, body?) {
    return this.send('DELETE', path, body);
  }

  /** Text and bytes are sent as they are, and anything else as JSON. */
  async send(method, path, content?) {
    const isRaw = content === undefined || typeof content === 'string' || Buffer.isBuffer(content);
    const response = await fetch(this.hub.url + path, {
      method,
      headers: { ...(content !== undefined && { 'content-type': 'application/json' }), ...this.headers },
      body: isRaw ? content : JSON.stringify(content),
      redirect: 'manual',
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    const body = isJson ? JSON.parse(text) : text;
    if (isJson) requireDocumented(method, path, response.status, body);
    if (path.startsWith('/v1/') && !this.hub.env?.STRIPE_SECRET_KEY) {
      this.hub.stripeWatch?.replies.push({
        method,
        address: path,
        status: response.status,
        body: structuredClone(body),
      });
    }
    return { status: response.status, body, headers: response.headers };
  }
}

/** The body of a call that must succeed. */
export async function ok(call) {
  const { status, body } = await call;
  if (status >= 300) throw new Error(`Expected success, but got ${status} ${JSON.stringify(body)}`);
  return body;
}
