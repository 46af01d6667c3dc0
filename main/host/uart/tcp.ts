import { createServer, type Socket } from 'node:net';
import { hangUp, listenOnLoopback, LOOPBACK } from '../sockets.ts';
import { feedGuest, type Backend, type BackendContext } from './backend.ts';
import { Outlet, streamSink } from './outlet.ts';

const PATIENCE_MILLISECONDS = 1000;

/** Output goes to the newest client, and waits while there is none. */
export async function openTcp(port: number, context: BackendContext): Promise<Backend> {
  const clients = new Set<Socket>();
  let reader: Socket | undefined;
  let readerCame: (() => void) | undefined;

  // Half open, so that a client which has sent all its input still gets the answer.
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const displaced = reader;
    reader = client;
    clients.add(client);
    client.on('close', () => clients.delete(client));
    feedGuest(client, context);
    // Ending lets its remaining input through, but would wait for ever behind output that it is not reading.
    if (displaced?.writableLength) displaced.destroy();
    else displaced?.end();
    readerCame?.();
  });

  const outlet = new Outlet(async (bytes) => {
    for (;;) {
      while (!reader?.writable) await new Promise<void>((resolve) => (readerCame = resolve));
      const target = reader;
      try {
        return await streamSink(target)(bytes);
      } catch {
        // The client has gone: the next one gets these bytes.
        target.destroy();
      }
    }
  }, context);

  context.notice(`${context.name} is on ${LOOPBACK}:${await listenOnLoopback(server, port)}`);
  return {
    write: (bytes) => outlet.write(bytes),
    async close() {
      server.close();
      await outlet.end(reader?.writable ? PATIENCE_MILLISECONDS : 0);
      await Promise.all([...clients].map(hangUp));
    },
  };
}
