/** The emulators that are compared. Each gets the same kernel, initramfs and root, two cores and 1 GiB. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import { debianImage } from '../guest/debian-image.ts';
import type { Terminal } from '../guest/shell.ts';
import { Sunboard } from '../support/sunboard.ts';
import { Transcript } from '../support/transcript.ts';

export interface Guest extends Terminal {
  /** Resolves at the moment when the kernel starts. Call it once, first. */
  startKernel(): Promise<unknown>;
  stop(): Promise<unknown>;
}

export interface Emulator {
  name: string;
  /** `disk` is a copy of the Debian image, for this guest alone. */
  launch(disk: string): Promise<Guest>;
}

export const sunboard: Emulator = {
  name: 'Sunboard',
  async launch(disk) {
    const board = new Sunboard(['run', disk]);
    return {
      startKernel: () => board.waitFor('Starting kernel'),
      send: (text) => board.send(text),
      waitFor: (pattern) => board.waitFor(pattern),
      stop: () => board.stop(),
    };
  },
};

export const qemu: Emulator = {
  name: 'QEMU',
  async launch(disk) {
    const { kernel, initramfs } = await debianImage();
    const args = [
      ['-M', 'virt', '-cpu', 'cortex-a7', '-smp', '2', '-m', '1G', '-nic', 'none'],
      ['-kernel', kernel, '-initrd', initramfs, '-append', 'console=ttyAMA0,115200'],
      ['-drive', `if=none,id=root,format=raw,file=${disk.replaceAll(',', ',,')}`],
      ['-device', 'virtio-blk-device,drive=root', '-display', 'none', '-serial', 'stdio'],
      // The CPUs wait for a command on descriptor 3, which keeps QEMU's own start-up out of the time.
      ['-S', '-chardev', 'socket,id=monitor,fd=3', '-mon', 'chardev=monitor,mode=control'],
    ].flat();
    const child = spawn('qemu-system-arm', args, { stdio: ['pipe', 'pipe', 'inherit', 'pipe'] });
    const closed = once(child, 'close');
    const [input, output, , monitor] = child.stdio as unknown as Duplex[];
    const [serial, replies] = [new Transcript(output), new Transcript(monitor)];
    return {
      async startKernel() {
        await replies.waitFor('"QMP"');
        monitor.write('{"execute":"qmp_capabilities"}\n');
        await replies.waitFor('"return"');
        monitor.write('{"execute":"cont"}\n');
      },
      send: (text) => input.write(text),
      waitFor: (pattern) => serial.waitFor(pattern),
      stop() {
        child.kill('SIGKILL');
        return closed;
      },
    };
  },
};
