import { Server, type Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

const QUIET_MS = 100;

/**
 * How connections end in a stop. Node would close the idle ones at once, and with them any request that is on its way.
 * So the server first only stops listening. A connection in use is closed by its next answer, which tells the caller
 * so, and the others are closed once all have been quiet for a moment.
 */
export function drainOnClose(app: FastifyInstance): void {
  const { server } = app;
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  const traffic = (): number => [...sockets].reduce((sum, socket) => sum + socket.bytesRead + socket.bytesWritten, 0);

  app.addHook('preClose', (done) => {
    if (!server.listening) return done();
    let trafficBefore = traffic();
    const sweep = (): void => {
      const isQuiet = traffic() === trafficBefore;
      trafficBefore = traffic();
      if (!isQuiet) return;
      server.closeIdleConnections();
      // A connection that a browser or a proxy has opened ahead of need does not count as idle.
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    };
    // An immediate runs after the sockets have been read, and a timer before.
    const timer = setInterval(() => setImmediate(sweep), QUIET_MS);
    Server.prototype.close.call(server, () => clearInterval(timer));
    server.once('close', () => done());
  });
}
