/** Messages as a WebSocket carries them: JSON text, or a header and raw bytes. See docs/protocol.md. */
import type { RequestMessage, ServerMessage } from '../../main/control/protocol.ts';

const LENGTH_BYTES = 4;

export function encode(message: RequestMessage): string | Uint8Array<ArrayBuffer> {
  const params: Record<string, unknown> = message.params ?? {};
  for (const [field, bytes] of Object.entries(params)) {
    if (!(bytes instanceof Uint8Array)) continue;
    const json = JSON.stringify({ ...message, params: { ...params, [field]: undefined }, bytes: field });
    const header = new TextEncoder().encode(json);
    const packet = new Uint8Array(LENGTH_BYTES + header.length + bytes.length);
    new DataView(packet.buffer).setUint32(0, header.length, true);
    packet.set(header, LENGTH_BYTES);
    packet.set(bytes, LENGTH_BYTES + header.length);
    return packet;
  }
  return JSON.stringify(message);
}

export function decode(packet: string | ArrayBuffer): ServerMessage {
  if (typeof packet === 'string') return JSON.parse(packet);
  const headerBytes = new DataView(packet).getUint32(0, true);
  const header = new TextDecoder().decode(new Uint8Array(packet, LENGTH_BYTES, headerBytes));
  const { bytes: field, ...message } = JSON.parse(header);
  message.params[field] = new Uint8Array(packet, LENGTH_BYTES + headerBytes);
  return message;
}
