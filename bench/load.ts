import autocannon from 'autocannon';

export const CONNECTIONS = 64;

export interface Load {
  path: string;
  /** Makes each request's JSON. Without it, the request is a GET. */
  body?: () => string;
  connections?: number;
  /** How many reports a request has. Rates count those. */
  size?: number;
}

export interface Measurement {
  perSecond: number;
  p50Ms: number;
  p99Ms: number;
  answered: number;
}

/** Any answer but a 200 fails the benchmark, since a refusal is cheaper than the work. */
export async function measure(
  url: string,
  key: string,
  { path, body, connections = CONNECTIONS, size = 1 }: Load,
  seconds: number,
): Promise<Measurement> {
  const result = await autocannon({
    url: url + path,
    connections,
    duration: seconds,
    timeout: 30,
    ...(body && {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'x-api-key': key },
      requests: [{ setupRequest: (request) => ((request.body = body()), request) }],
    }),
  });
  if (result.non2xx + result.errors > 0) {
    throw new Error(`${path} had ${result.errors} errors and the statuses ${JSON.stringify(result.statusCodeStats)}`);
  }
  const answered = result['2xx'] * size;
  return { perSecond: answered / result.duration, p50Ms: result.latency.p50, p99Ms: result.latency.p99, answered };
}

export function median(values: number[]): number {
  // Of two in the middle, the lower.
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) / 2)] ?? NaN;
}
