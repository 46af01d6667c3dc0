import { expect, test } from 'vitest';
import { Bus } from '../../../main/core/bus.ts';
import { Clock } from '../../../main/core/clock.ts';
import { Arena, PAGE_BYTES } from '../../../main/core/memory.ts';
import { Reports } from '../../../main/core/reports.ts';
import { UnicornCores } from '../../../main/host/unicorn/cores.ts';

const RAM_BYTES = 2 * PAGE_BYTES;
const DEVICE = 0x10000;
const moveToR0 = (value: number) => 0xe3a00000 | value;
const [R1_TO_DEVICE, STORE_R0, LOAD_D0, STORE_D0] = [0xe3a01801, 0xe5810000, 0xed910b00, 0xed810b02];
const [WFI, WFI_IF_EQUAL, BRANCH_TO_START] = [0xe320f003, 0x0320f003, 0xe3a0f000];

/** A core at the start of `program`, in RAM that has one mirror, with a device that notes what is written to it. */
function rig(program: number[], onWrite = (): void => undefined) {
  const [clock, reports] = [new Clock(), new Reports()];
  const bus = new Bus(new Arena(RAM_BYTES), clock, reports);
  const written: number[] = [];
  const complaints: string[] = [];
  bus.mapRam(0, bus.arena.allocate(RAM_BYTES), 2 * RAM_BYTES);
  bus.map(DEVICE, PAGE_BYTES, {
    read: (offset) => 0x100 + offset,
    write: (_offset, _size, value) => {
      written.push(value);
      onWrite();
    },
  });
  const gaveUp = (reason: string) => void complaints.push(reason);
  const cores = new UnicornCores({ bus, clock, reports, instructionsPerNanosecond: 1, gaveUp });
  const start = (words: number[]) => {
    words.forEach((word, index) => bus.writeWord(4 * index, word));
    cores.cores[0].start(0);
  };
  const run = () => {
    for (let turn = 0; turn < 20 && cores.step(); turn++);
  };
  start(program);
  return { bus, clock, cores, written, complaints, start, run };
}

test('counts each instruction once, and sleeps at a WFI', () => {
  const { cores, run } = rig([moveToR0(1), moveToR0(2), WFI]);
  run();
  expect([cores.instructions, cores.step()]).toEqual([3, false]);
});

test('does not take a turn that ends just past a skipped WFI for sleep', () => {
  const { clock, written, run } = rig([R1_TO_DEVICE, WFI_IF_EQUAL, STORE_R0, WFI]);
  clock.alarm(() => undefined).after(2);
  run();
  expect(written).toEqual([0]);
});

test.each([
  ['its own address', 0],
  ['a mirror', RAM_BYTES],
])('runs code that a device rewrites, in the middle of a turn, through %s', (_, base) => {
  const { bus, written, run } = rig([R1_TO_DEVICE, moveToR0(1), STORE_R0, BRANCH_TO_START], () =>
    bus.writeWord(base + 4, written.length < 3 ? moveToR0(written.length + 1) : WFI),
  );
  run();
  expect(written).toEqual([1, 2, 3]);
});

test('splits a doubleword access to a device into words', () => {
  const enableVfp = [0xe3a0060f, 0xee010f50, 0xf57ff06f, 0xe3a00101, 0xeee80a10];
  const { written, run } = rig([...enableVfp, R1_TO_DEVICE, LOAD_D0, STORE_D0, WFI]);
  run();
  expect(written).toEqual([0x100, 0x104]);
});

test('starts afresh after it has given up', () => {
  const { written, complaints, start, run } = rig([moveToR0(1), 0xee010f10 /* SCTLR gets r0 */, WFI]);
  run();
  start([R1_TO_DEVICE, moveToR0(7), STORE_R0, WFI]);
  run();
  expect(complaints).toEqual([expect.stringContaining('with the MMU on')]);
  expect(written).toEqual([7]);
});
