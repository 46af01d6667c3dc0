import { once } from 'node:events';
import { lstatSync, rmSync, statSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { dirname, isAbsolute } from 'node:path';
import { ByteQueue } from '../host/byte-queue.ts';
import { cannot, codeOf } from '../host/errors.ts';
import { hangUp } from '../host/sockets.ts';
import type { Hub } from './hub.ts';
import { errorReply } from './json-rpc.ts';
import { encodeText, LONGEST_REQUEST_BYTES, MOST_UNREAD_BYTES, replyTo } from './wire.ts';

const LINE_FEED = 0x0a;
const PIPE_PREFIX = '\\\\.\\pipe\\';
/** What `sockaddr_un` holds. Node would cut a longer path short without a word. */
const LONGEST_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

/** Cuts a stream into lines. One that is too long is given as null, and is never held in memory. */
function lineSplitter(take: (line: Buffer | null) => void): (chunk: Buffer) => void {
  let line: ByteQueue | null = new ByteQueue();
  return (chunk) => {
    for (let start = 0; start < chunk.length;) {
      const end = chunk.indexOf(LINE_FEED, start);
      line?.push(chunk.subarray(start, end < 0 ? undefined : end));
      if (line && line.length > LONGEST_REQUEST_BYTES) take((line = null));
      if (end < 0) return;
      if (line) take(Buffer.from(line.bytes));
      line = new ByteQueue();
      start = end + 1;
    }
  };
}

function serveClient(hub: Hub, socket: Socket): void {
  const send = (json: string | undefined): void => {
    if (socket.writableLength > MOST_UNREAD_BYTES) socket.destroy();
    if (json && socket.writable) socket.write(`${json}\n`);
  };
  const connection = hub.connect((event) => send(encodeText(event)));
  const pending = new Set<Promise<unknown>>();
  const split = lineSplitter((line) => {
    if (!line) return send(encodeText(errorReply(null, 'parse', `the line is over ${LONGEST_REQUEST_BYTES} bytes`)));
    if (line.toString().trim() === '') return;
    const replied: Promise<unknown> = replyTo(connection, line)
      .then(send)
      .then(() => pending.delete(replied));
    pending.add(replied);
  });
  socket.on('data', split);
  // A client that has said all it has to say still gets its replies.
  socket.on('end', () => {
    split(Buffer.of(LINE_FEED));
    void Promise.all(pending).then(() => socket.end());
  });
  socket.on('error', () => socket.destroy());
  socket.on('close', () => connection.close());
}

/** Removes a socket that nothing listens on any more, and nothing else. */
async function clearStaleSocket(path: string): Promise<void> {
  // Binding would call a missing directory a lack of permission.
  statSync(dirname(path));
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return;
  if (!stats.isSocket()) throw new Error('the file exists and is not a socket');
  const probe = connect({ path });
  try {
    await once(probe, 'connect');
  } catch (error) {
    if (codeOf(error) !== 'ECONNREFUSED') throw error;
    return rmSync(path);
  }
  probe.destroy();
  throw new Error('another program is listening there');
}

async function listen(server: Server, name: string): Promise<void> {
  if (process.platform === 'win32') {
    server.listen({ path: name.startsWith(PIPE_PREFIX) ? name : PIPE_PREFIX + name });
  } else {
    // Node would take a bare number for a port.
    const path = isAbsolute(name) ? name : `./${name}`;
    if (Buffer.byteLength(path) > LONGEST_PATH_BYTES) throw new Error(`the path is over ${LONGEST_PATH_BYTES} bytes`);
    await clearStaleSocket(path);
    // The mask, and not a change of mode afterwards, so that there is no moment when others can connect.
    const mask = process.umask(0o177);
    try {
      server.listen({ path });
    } finally {
      process.umask(mask);
    }
  }
  await once(server, 'listening');
}

/** JSON-RPC, a message a line. Resolves with the way to close it. */
export async function openControlSocket(hub: Hub, path: string): Promise<() => Promise<void>> {
  const clients = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    clients.add(socket.on('close', () => clients.delete(socket)));
    serveClient(hub, socket);
  });
  await listen(server, path).catch((error: unknown) => Promise.reject(cannot(`listen on ${path}`, error)));
  return async () => {
    server.close();
    await Promise.all([...clients].map(hangUp));
  };
}
