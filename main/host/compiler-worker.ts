/** The entry point of a `CompilerThread`. */
import { workerData, type MessagePort } from 'node:worker_threads';
import { MILLISECOND } from '../core/clock.ts';
import { compileBatch } from '../cpu/jit/compiler.ts';
import type { PageImage } from '../cpu/jit/page-image.ts';

const port = workerData as MessagePort;
const stopwatch = (): number => Math.round(performance.now() * MILLISECOND);

port.on('message', (pages: PageImage[]) => port.postMessage(compileBatch(pages, stopwatch)));
