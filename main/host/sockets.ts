import { once } from 'node:events';
import type { AddressInfo, Server, Socket } from 'node:net';
import { cannot } from './errors.ts';

export const LOOPBACK = '127.0.0.1';
const FAREWELL_MILLISECONDS = 1000;

/** Port 0 takes any free port. Resolves with the port. */
export async function listenOnLoopback(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    throw cannot(`listen on port ${port}`, error);
  }
  return (server.address() as AddressInfo).port;
}

/** Sends what is pending, unless the peer will not take it, and closes. */
export async function hangUp(socket: Socket): Promise<void> {
  const signal = AbortSignal.timeout(FAREWELL_MILLISECONDS);
  if (socket.writable) await once(socket.end(), 'finish', { signal }).catch(() => undefined);
  socket.destroy();
}
