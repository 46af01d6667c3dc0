/** Serves the window and the protocol to a browser on this computer. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { WebSocketServer, type WebSocket } from 'ws';
import { reasonOf } from '../host/errors.ts';
import { listenOnLoopback, LOOPBACK } from '../host/sockets.ts';
import { isPlainName, storeUpload } from '../host/uploads.ts';
import type { Hub } from './hub.ts';
import type { UploadReply } from './protocol.ts';
import { encodeForWebSocket, LONGEST_REQUEST_BYTES, MOST_UNREAD_BYTES, replyTo } from './wire.ts';

const SECURITY_HEADERS = {
  // The terminal widget writes its own style elements.
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; " +
    "font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

const CONTENT_TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/** No part begins with a dot and nothing is escaped, so it cannot lead out of the window's directory. */
const ASSET_PATH = /^(\/[\w-][\w.-]*)+$/;
const GUARDED_PATHS = ['/', '/index.html', '/socket', '/upload'];

export interface WebServerOptions {
  /** 0 for any free one. */
  readonly port: number;
  readonly windowDirectory: string;
  readonly uploadDirectory: string;
}

export interface WebServer {
  /** With the token. */
  readonly url: string;
  close(): Promise<void>;
}

/**
 * The request's URL, if it may be served. The Host check defeats DNS rebinding, the Origin check other sites' pages,
 * and the token other users of this computer.
 */
function admit({ headers: { host, origin }, socket, url = '' }: IncomingMessage, token: string): URL | undefined {
  const ownHosts = [LOOPBACK, 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort ?? 0}`).host);
  const base = `http://${host}`;
  if (!ownHosts.includes(host ?? '') || (origin !== undefined && origin !== base) || !url.startsWith('/'))
    return undefined;
  const address = new URL(base + url);
  const [given, wanted] = [address.searchParams.get('token') ?? '', token].map((text) => Buffer.from(text));
  const hasToken = given.length === wanted.length && timingSafeEqual(given, wanted);
  return hasToken || !GUARDED_PATHS.includes(address.pathname) ? address : undefined;
}

function respond(
  response: ServerResponse,
  status: number,
  body: string | Buffer,
  type = 'text/plain; charset=utf-8',
): void {
  response.writeHead(status, { ...SECURITY_HEADERS, 'Content-Type': type }).end(body);
}

async function serveFile(response: ServerResponse, directory: string, pathname: string): Promise<void> {
  const path = pathname === '/' ? '/index.html' : pathname;
  const content = ASSET_PATH.test(path) ? await readFile(join(directory, path)).catch(() => undefined) : undefined;
  if (content) respond(response, 200, content, CONTENT_TYPES[extname(path)] ?? 'application/octet-stream');
  else respond(response, 404, 'There is no such page.\n');
}

async function takeUpload(request: IncomingMessage, directory: string, name: string): Promise<[number, UploadReply]> {
  if (!isPlainName(name)) return [400, { error: 'an upload needs a plain file name of at most 200 bytes' }];
  try {
    // The request stays open after a failure, so that the answer can still be sent.
    return [200, { path: await storeUpload(directory, name, request.iterator({ destroyOnReturn: false })) }];
  } catch (error) {
    request.resume();
    return [500, { error: reasonOf(error) }];
  }
}

function serveSocket(hub: Hub, socket: WebSocket): void {
  const send = (data: string | Buffer | undefined): void => {
    if (socket.bufferedAmount > MOST_UNREAD_BYTES) socket.terminate();
    else if (data) socket.send(data);
  };
  const connection = hub.connect((event) => send(encodeForWebSocket(event)));
  socket.on('message', (data: Buffer, binary) => void replyTo(connection, data, binary).then(send));
  // The library closes the socket after an error, with a code that says why.
  socket.on('error', () => undefined);
  socket.on('close', () => connection.close());
}

export async function openWebServer(hub: Hub, options: WebServerOptions): Promise<WebServer> {
  if (!existsSync(join(options.windowDirectory, 'index.html'))) {
    throw new Error('the window has not been built; run "npm run build"');
  }
  const token = randomBytes(24).toString('hex');
  const uploads = new Set<Promise<unknown>>();

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = admit(request, token);
    if (!url) return respond(response, 403, 'Open the address that Sunboard printed, with its token.\n');
    if (request.method === 'GET') return serveFile(response, options.windowDirectory, url.pathname);
    if (request.method !== 'POST' || url.pathname !== '/upload') return respond(response, 405, 'Not allowed.\n');
    const upload = takeUpload(request, options.uploadDirectory, url.searchParams.get('name') ?? '');
    uploads.add(upload);
    const [status, reply] = await upload;
    uploads.delete(upload);
    respond(response, status, JSON.stringify(reply), 'application/json');
  }

  // A large image may take longer to upload than Node's own limit allows.
  const server = createServer({ requestTimeout: 0 }, (request, response) => void route(request, response));
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LONGEST_REQUEST_BYTES });
  server.on('upgrade', (request, stream, head) => {
    if (admit(request, token)?.pathname === '/socket') {
      sockets.handleUpgrade(request, stream, head, (socket) => serveSocket(hub, socket));
    } else {
      stream.on('error', () => undefined);
      stream.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => stream.destroy());
    }
  });

  const port = await listenOnLoopback(server, options.port);
  return {
    url: `http://${LOOPBACK}:${port}/?token=${token}`,
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
      // An upload that was cut short removes its file.
      await Promise.all(uploads);
    },
  };
}
