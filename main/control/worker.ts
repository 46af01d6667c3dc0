/** The worker thread's entry point. */
import { parentPort, workerData } from 'node:worker_threads';
import { reasonOf } from '../host/errors.ts';
import { createHostedBoard } from '../host/hosted-board.ts';
import { Machine, type MachineSettings, type News, type Operations } from './machine.ts';

export interface Call {
  id: number;
  name: keyof Operations;
  args: Parameters<Operations[keyof Operations]>;
}

export type WorkerMessage = News | { id: number; result: unknown } | { id: number; error: string };

const post = (message: WorkerMessage): void => parentPort?.postMessage(message);
let machine: Machine | undefined;

parentPort?.on('message', async ({ id, name, args }: Call) => {
  try {
    // Made by the first call, so that settings which the board refuses are that call's error and not a crash.
    machine ??= new Machine(workerData as MachineSettings, createHostedBoard, post);
    post({ id, result: await machine.perform(name, ...args) });
  } catch (error) {
    post({ id, error: reasonOf(error) });
  }
});

// This runs after an uncaught exception too.
process.on('exit', () => machine?.perform('flush'));
