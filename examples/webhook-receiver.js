// npm install standardwebhooks
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';

const webhook = new Webhook(process.env.WEBHOOK_SECRET);
const handled = new Set(); // In a real product, a unique column in the transaction that acts on the event.

const server = createServer(async (request, response) => {
  let event;
  try {
    event = webhook.verify(await buffer(request), request.headers);
  } catch {
    return response.writeHead(400).end();
  }
  if (!handled.has(event.id)) console.log(event.type, event.data.user?.email ?? event.data.org?.name);
  handled.add(event.id);
  response.writeHead(204).end();
});
server.listen(process.env.PORT ?? 4000, '127.0.0.1', () => console.log(`Receiving on port ${server.address().port}`));
