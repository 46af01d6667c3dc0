import type { Bridge } from '../../electron/bridge.ts';
import type { RequestMessage, ServerMessage } from '../../main/control/protocol.ts';
import { serverUrl, shell } from './host.ts';
import { decode, encode } from './wire.ts';

export interface Receiver {
  message(message: ServerMessage): void;
  closed(): void;
}

/** Usable at once: what is sent before the connection stands is kept, in order. */
export type Send = (message: RequestMessage) => void;

function overPort(bridge: Bridge, receiver: Receiver): Send {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data }) => receiver.message(data);
  port1.addEventListener('close', () => receiver.closed());
  window.postMessage(bridge.connectMessage, '/', [port2]);
  return (message) => port1.postMessage(message);
}

function overSocket(receiver: Receiver): Send {
  const socket = new WebSocket(serverUrl('socket').href.replace(/^http/, 'ws'));
  const opened = new Promise((resolve) => (socket.onopen = resolve));
  socket.binaryType = 'arraybuffer';
  socket.onmessage = ({ data }) => receiver.message(decode(data));
  socket.onclose = () => receiver.closed();
  return (message) => void opened.then(() => socket.send(encode(message)));
}

export function connect(receiver: Receiver): Send {
  return shell ? overPort(shell, receiver) : overSocket(receiver);
}
