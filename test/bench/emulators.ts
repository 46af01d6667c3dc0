/** The emulators that are compared. Each gets the same kernel, initramfs and root, two cores and 1 GiB. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import { scratchCopy } from '../guest/debian-image.ts';
import { run, waitForPrompt, type Terminal } from '../guest/shell.ts';
import { Sunboard } from '../support/sunboard.ts';
import { Transcript } from '../support/transcript.ts';
import { benchImage } from './bench-image.ts';
import { BENCH_EXTRAS } from './image/extras.ts';

export interface Guest extends Terminal {
  /** The emulator's process. */
  pid: number;
  /** Resolves at the moment when the kernel starts. Call it once, first. */
  startKernel(): Promise<unknown>;
  stop(): Promise<unknown>;
}

export interface Emulator {
  name: string;
  /** `disk` is a copy of the benchmark's image, for this guest alone. */
  launch(disk: string): Promise<Guest>;
}

export const sunboard: Emulator = {
  name: 'Sunboard',
  async launch(disk) {
    const board = new Sunboard(['run', disk]);
    return {
      pid: Number(board.child.pid),
      async startKernel() {
        await board.waitFor('Hit any key to stop autoboot');
        board.send(' ');
        await board.waitFor('=> ');
        board.send('boot\n');
        await board.waitFor('Starting kernel');
      },
      send: (text) => board.send(text),
      waitFor: board.waitFor.bind(board),
      stop: () => board.stop(),
    };
  },
};

export const qemu: Emulator = {
  name: 'QEMU',
  async launch(disk) {
    const { kernel, initramfs } = await benchImage();
    const args = [
      ['-M', 'virt', '-cpu', 'cortex-a7', '-smp', '2', '-m', '1G', '-nic', 'none'],
      ['-kernel', kernel, '-initrd', initramfs, '-append', 'console=ttyAMA0,115200'],
      // Sunboard does not wait for the host's disk when the guest syncs, so neither should QEMU.
      ['-drive', `if=none,id=root,format=raw,cache=unsafe,file=${disk.replaceAll(',', ',,')}`],
      ['-device', 'virtio-blk-device,drive=root', '-display', 'none', '-serial', 'stdio'],
      // The CPUs wait for a command on descriptor 3, which keeps QEMU's own start-up out of the time.
      ['-S', '-chardev', 'socket,id=monitor,fd=3', '-mon', 'chardev=monitor,mode=control'],
    ].flat();
    const child = spawn('qemu-system-arm', args, { stdio: ['pipe', 'pipe', 'inherit', 'pipe'] });
    const closed = once(child, 'close');
    const [input, output, , monitor] = child.stdio as unknown as Duplex[];
    const [serial, replies] = [new Transcript(output), new Transcript(monitor)];
    return {
      pid: Number(child.pid),
      async startKernel() {
        await replies.waitFor('"QMP"');
        monitor.write('{"execute":"qmp_capabilities"}\n');
        await replies.waitFor('"return"');
        monitor.write('{"execute":"cont"}\n');
      },
      send: (text) => input.write(text),
      waitFor: serial.waitFor.bind(serial),
      stop() {
        child.kill('SIGKILL');
        return closed;
      },
    };
  },
};

/** What the guest answered, and how long that took by the host's clock. */
export interface Outcome {
  result: string;
  seconds: number;
}

export async function timed(guest: Guest, command: string): Promise<Outcome> {
  const start = performance.now();
  const result = await run(guest, command);
  return { result, seconds: (performance.now() - start) / 1000 };
}

/** Boots a fresh copy of the image and lends the guest, at its prompt, to `use`. */
export async function withGuest<T>(emulator: Emulator, use: (guest: Guest, boot: Outcome) => Promise<T>): Promise<T> {
  const disk = await scratchCopy(BENCH_EXTRAS);
  let guest: Guest | undefined;
  // Ctrl-C fails the run by ending the guest, so that the copy is still removed.
  const interrupt = () => guest?.stop();
  process.once('SIGINT', interrupt);
  try {
    guest = await emulator.launch(disk.path);
    await guest.startKernel();
    const start = performance.now();
    await waitForPrompt(guest);
    const seconds = (performance.now() - start) / 1000;
    // No workload should pay for being the first to read the inputs, or to wait for the kernel's entropy pool, which
    // QEMU's board seeds and an A20 does not.
    const result = await run(guest, 'cat /bench/* >/dev/null && head -c1 /dev/random >/dev/null && uname -r && nproc');
    return await use(guest, { result, seconds });
  } catch (error) {
    throw new Error(`On ${emulator.name}: ${(error as Error).message}`, { cause: error });
  } finally {
    process.off('SIGINT', interrupt);
    await guest?.stop();
    await disk.remove();
  }
}
