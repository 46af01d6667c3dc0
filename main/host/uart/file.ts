import { closeSync, constants, openSync } from 'node:fs';
import { attempt } from '../errors.ts';
import type { Backend, BackendContext } from './backend.ts';
import { descriptorSink, Outlet } from './outlet.ts';

const PATIENCE_MILLISECONDS = 5000;

/** Output only. The file is opened non-blocking in case it is a named pipe. */
export function openFile(path: string, context: BackendContext): Backend {
  const { O_WRONLY, O_CREAT, O_TRUNC, O_NONBLOCK } = constants;
  const descriptor = attempt(`write ${path}`, () => openSync(path, O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK));
  const closing = new AbortController();
  const outlet = new Outlet(descriptorSink(descriptor, closing.signal), context);
  return {
    write: (bytes) => outlet.write(bytes),
    async close() {
      if (!(await outlet.end(PATIENCE_MILLISECONDS))) context.notice(`the last output for ${path} was dropped`);
      closing.abort();
      closeSync(descriptor);
    },
  };
}
