import { setTimeout as pause } from 'node:timers/promises';
import type { Command } from 'commander';
import { z } from 'zod';
import { envelopeOf } from '../events/envelope.js';
import { eventPattern, passes } from '../events/event-filter.js';
import { EventTail } from '../events/event-tail.js';
import type { Event } from '../generated/prisma/client.js';
import type { Hub } from '../hub.js';
import { fixedValue } from '../platform/database/stored-values.js';
import { catalogKey, webUrl } from '../platform/http/fields.js';
import { validate } from '../platform/http/validate.js';
import { newSigningSecret, signedPost } from '../webhooks/outbound/signed-post.js';
import { stopSignal } from './stop-signal.js';
import { readConfig, withHub } from './with-hub.js';

const POLL_MS = 250;

const commaList = (item: z.ZodType<string, string>): z.ZodType<string[]> =>
  z.preprocess((list) => (typeof list === 'string' ? list.split(',') : []), z.array(item));

const optionsSchema = z.object({
  forward: webUrl.optional(),
  events: commaList(eventPattern),
  products: commaList(catalogKey),
  secret: z
    .string()
    .regex(/^whsec_(?=.)([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/, 'must be whsec_ and then base64')
    .optional(),
});
type Options = z.output<typeof optionsSchema>;

export function addListenCommand(program: Command): void {
  program
    .command('listen')
    .description('print events as they happen, and forward them to a local app')
    .option('--forward <url>', 'post each event there, signed as a webhook')
    .option('--events <types>', 'only these, with commas, such as "credits.*"', '*')
    .option('--products <products>', 'only the events of these products, with commas')
    .option('--secret <secret>', 'sign with this secret, in place of the stored one')
    .action((given: object) => {
      const options = validate(optionsSchema, { products: null, ...given });
      const stopped = stopSignal();
      return withHub(readConfig(), (hub) => listen(hub, options, stopped));
    });
}

async function listen(hub: Hub, options: Options, stopped: Promise<void>): Promise<void> {
  const { Database } = await import('../platform/database/database.js');
  const database = hub.get(Database);
  const secret = options.secret ?? (await fixedValue(database, 'listen_secret', newSigningSecret()));
  const tail = await EventTail.open(database);
  if (options.forward && !options.secret) console.log(`Verify forwarded events with the secret ${secret}`);
  console.log('Waiting for events. Ctrl-C stops.');

  let isStopped = false;
  void stopped.then(() => (isStopped = true));
  while (!isStopped) {
    const events = await tail.next().catch((err: unknown) => void hub.logger.warn('Cannot read events', { err }));
    for (const event of events ?? [])
      if (!isStopped && passes(options, event)) await show(event, options.forward, secret);
    await pause(POLL_MS);
  }
}

async function show(event: Event, forward: string | undefined, secret: string): Promise<void> {
  const envelope = envelopeOf(event);
  console.log(`${envelope.timestamp} ${envelope.type} ${envelope.id} ${JSON.stringify(envelope.data)}`);
  if (!forward) return;
  const { status, error, durationMs } = await signedPost(forward, {
    id: event.id,
    body: JSON.stringify(envelope),
    secrets: [secret],
  });
  console.log(`  forwarded: ${status ?? error} (${durationMs} ms)`);
}
