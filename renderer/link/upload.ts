import type { UploadReply } from '../../main/control/protocol.ts';
import { serverUrl } from './host.ts';

/**
 * Copies a file to the server and gives the copy's path, or null if `signal` cancelled it.
 * It uses XMLHttpRequest because fetch tells nothing of an upload's progress.
 */
export function upload(file: File, onProgress: (bytes: number) => void, signal: AbortSignal): Promise<string | null> {
  return new Promise((resolve, reject) => {
    const fail = (cause: string): void => reject(new Error(`Cannot copy ${file.name}: ${cause}`));
    const request = new XMLHttpRequest();
    request.open('POST', serverUrl('upload', { name: file.name }));
    request.responseType = 'json';
    request.upload.onprogress = ({ loaded }) => onProgress(loaded);
    request.onabort = () => resolve(null);
    request.onerror = () => fail('it is not a readable file, or the connection broke.');
    request.onload = () => {
      const reply: UploadReply = request.response ?? { error: `the server answered ${request.status}.` };
      if ('path' in reply) resolve(reply.path);
      else fail(reply.error);
    };
    signal.addEventListener('abort', () => request.abort());
    request.send(file);
  });
}
