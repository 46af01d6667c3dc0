/** One life of a board, from the boot ROM to `poweroff`. The tests share it, so they run in order. */
import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { Sunboard } from '../support/sunboard.ts';
import { ROOT_OFFSET, scratchCopy } from './debian-image.ts';
import { troubleIn } from './kernel-log.ts';
import { run, waitForPrompt } from './shell.ts';
import { tool } from './tools.ts';

const NOTE = `written by the guest: ${randomUUID()}`;
const CPUS = '/sys/devices/system/cpu';

let board: Sunboard;
let rootFileSystem: string;
let bootLog: string;
let checksumInGuest: string;

/** The processor that a program runs on when it may only run on `cpu`. */
const runPinnedTo = (cpu: number) => run(board, `taskset ${1 << cpu} cut -d' ' -f39 /proc/self/stat`);

/** The devices that `driver` has taken. */
async function devicesOf(driver: string): Promise<string[]> {
  return (await run(board, `ls /sys/bus/platform/drivers/${driver}`)).split('\n').filter((name) => /^1c/.test(name));
}

beforeAll(async () => {
  const card = await scratchCopy();
  rootFileSystem = `${card.path}?offset=${ROOT_OFFSET}`;
  board = new Sunboard(['run', card.path]);
  return async () => {
    await board.stop();
    await card.remove();
  };
});

beforeAll(async () => {
  bootLog = await waitForPrompt(board);
});

describe("Debian's U-Boot and kernel", () => {
  test('go from the boot ROM through the SPL and U-Boot to Linux', () => {
    expect(bootLog).toMatch(
      /U-Boot SPL 20[^]*DRAM: 1024 MiB[^]*U-Boot 20[^]*Starting kernel[^]*Linux version \S+-armmp/,
    );
    expect(bootLog).toContain('Machine model: Olimex A20-Olinuxino Micro');
  });

  test('reach a shell on an ext4 root on the card', async () => {
    expect(await run(board, 'cat /proc/mounts')).toMatch(/^\/dev\/mmcblk\dp1 \/ ext4 rw/m);
  });

  test('start both CPUs in Hyp mode', async () => {
    expect(bootLog).toContain('All CPU(s) started in HYP mode');
    expect(await run(board, `cat ${CPUS}/online`)).toBe('0-1');
    expect([await runPinnedTo(0), await runPinnedTo(1)]).toEqual(['0', '1']);
  });

  test('take CPU1 offline and bring it back, twice', async () => {
    for (let round = 0; round < 2; round++) {
      expect(await run(board, `echo 0 >${CPUS}/cpu1/online && cat ${CPUS}/online`)).toBe('0');
      await expect(runPinnedTo(1)).rejects.toThrow('Invalid argument');
      expect(await run(board, `echo 1 >${CPUS}/cpu1/online && cat ${CPUS}/online`)).toBe('0-1');
      expect(await runPinnedTo(1)).toBe('1');
    }
  });

  test('write files', async () => {
    await run(board, `echo '${NOTE}' >/root/note`);
    checksumInGuest = await run(board, 'head -c 1000000 /dev/urandom | tee /root/noise | md5sum');
    expect(await run(board, 'stat -c %s /root/noise')).toBe('1000000');
  });
});

describe('coldplug', () => {
  let log: string;
  beforeAll(async () => {
    const start = board.stdout.text.length;
    await run(board, 'coldplug');
    log = board.stdout.text.slice(start);
  });

  test('starts the USB hosts', async () => {
    expect(await devicesOf('ehci-platform')).toEqual(['1c14000.usb', '1c1c000.usb']);
    expect(await devicesOf('ohci-platform')).toEqual(['1c14400.usb', '1c1c400.usb']);
    expect(await devicesOf('musb-sunxi')).toEqual(['1c13000.usb']);
    expect(log.match(/USB hub found/g)).toHaveLength(5);
  });

  test('starts the Ethernet controller, which finds its PHY', async () => {
    expect(await devicesOf('sun7i-dwmac')).toEqual(['1c50000.ethernet']);
    expect(await run(board, 'ip link set eth0 up && ip link show eth0')).toMatch(/<.*\bUP\b.*>/);
    expect(await run(board, 'readlink /sys/class/net/eth0/phydev')).toMatch(/stmmac-0:01$/);
  });

  test('starts the SATA controller, which finds no disk', async () => {
    expect(await devicesOf('ahci-sunxi')).toEqual(['1c18000.sata']);
    await expect.poll(() => board.stdout.text, { timeout: 60_000 }).toContain('ata1: SATA link down');
  });

  test('brings no complaint from any of their drivers', () => {
    const lines = board.stdout.text.split(/\r*\n/);
    const theirs = lines.filter((line) => /^\[.*(usb|hci|hub|dwmac|stmmac|mdio|eth0|ata\d)/i.test(line));
    expect(theirs).not.toEqual([]);
    const complaints = theirs.filter((line) => /error|fail|time(d )?out|can't|cannot|unable|died/i.test(line));
    // The SATA driver itself turns off the port multiplier support that an A20 offers.
    expect(complaints.filter((line) => !line.endsWith('turning off CAP_PMP'))).toEqual([]);
  });
});

describe('reboot', () => {
  test('resets the board, which boots again', async () => {
    const bootId = 'cat /proc/sys/kernel/random/boot_id';
    const before = await run(board, bootId);
    board.send('reboot\n');
    await board.waitFor('reboot: Restarting system');
    expect(await waitForPrompt(board)).toMatch(/U-Boot SPL[^]*All CPU\(s\) started in HYP mode/);
    expect(await run(board, bootId)).not.toBe(before);
    expect(await run(board, `cat ${CPUS}/online`)).toBe('0-1');
  });

  test('leaves the files on the card', async () => {
    expect(await run(board, 'md5sum </root/noise')).toBe(checksumInGuest);
  });
});

describe('poweroff', () => {
  beforeAll(async () => {
    board.send('poweroff\n');
    await board.waitFor('reboot: Power down');
  });

  test('ends Sunboard with status 0', async () => {
    expect(await board.exited).toBe(0);
  });

  test("leaves the guest's file in the image", async () => {
    expect(await tool('debugfs', ['-R', 'cat /root/note', rootFileSystem])).toBe(`${NOTE}\n`);
  });

  test('leaves the file system clean', async () => {
    // With -n, e2fsck passes over a journal that waits to be replayed.
    expect(await tool('dumpe2fs', ['-h', rootFileSystem])).not.toContain('needs_recovery');
    expect(await tool('e2fsck', ['-fn', rootFileSystem])).not.toContain('? no');
  });
});

test('the kernel met no oops, warning or stall from first to last', () => {
  expect(board.stdout.text).toContain('reboot: Power down');
  expect(troubleIn(board.stdout.text)).toEqual([]);
});
