import { describe, expect, it } from 'vitest';
import { GICD, Rig } from './rig.ts';

const D = {
  CTLR: GICD,
  TYPER: GICD + 0x004,
  IGROUPR: GICD + 0x080,
  ISENABLER: GICD + 0x100,
  ICENABLER: GICD + 0x180,
  ISPENDR: GICD + 0x200,
  ISACTIVER: GICD + 0x300,
  IPRIORITYR: GICD + 0x400,
  ITARGETSR: GICD + 0x800,
  ICFGR: GICD + 0xc00,
  SGIR: GICD + 0xf00,
  SPENDSGIR: GICD + 0xf20,
};
const [CTLR, PMR, BPR, IAR, EOIR, RPR, HPPIR, , AIAR, AEOIR] = Array.from({ length: 10 }, (_, n) => 0x01c82000 + 4 * n);
const DIR = 0x01c83000;
const SPURIOUS = 1023;
/** Each core's performance counters give the tests a shared line to drive. */
const [FIRST, SECOND] = [152, 153];

/** As secure firmware leaves it: everything in `group` but SGI 15, which is an FIQ. */
function prepared(group: 0 | 1): Rig {
  const rig = new Rig();
  rig.write(D.CTLR, 3);
  for (let word = 1; word < 5; word++) rig.write(D.IGROUPR + 4 * word, -group);
  for (const core of [1, 0]) {
    rig.as(core, 'secure').write(D.IGROUPR, -group & ~(1 << 15));
    rig.write(CTLR, group ? 0b1011 : 0b0011);
    rig.write(PMR, 0xff);
  }
  return rig.as(0, group ? 'non-secure' : 'secure');
}

function enable(rig: Rig, id: number, priority = 0xa0, targets = 1): void {
  rig.write(D.IPRIORITYR + id, priority, 1);
  rig.write(D.ITARGETSR + id, targets, 1);
  rig.write(D.ISENABLER + 4 * (id >>> 5), 1 << id);
}

const drive = (rig: Rig, id: number, level: boolean) => rig.cores[id - FIRST].performanceLine.set(level);
const irqs = (rig: Rig) => rig.cores.map((core) => core.irq.value);

describe('the GIC', () => {
  it('has 160 IDs, two cores and 32 priorities, and tells each core its own mask', () => {
    const rig = new Rig();
    rig.write(D.IPRIORITYR + 40, 0xff, 1);
    expect([rig.read(D.TYPER) & 0x7ff, rig.read(D.IPRIORITYR + 40)]).toEqual([0x424, 0xf8]);
    expect([rig.read(D.ITARGETSR), rig.as(1, 'secure').read(D.ITARGETSR)]).toEqual([0x01010101, 0x02020202]);
  });

  it.each([0, 1] as const)('signals a level in group %i again until its line falls', (group) => {
    const rig = prepared(group);
    drive(rig, FIRST, true);
    expect(irqs(rig)).toEqual([false, false]);
    enable(rig, FIRST);
    expect(irqs(rig)).toEqual([true, false]);
    expect([rig.read(IAR), rig.read(RPR), rig.read(IAR), ...irqs(rig)]).toEqual([FIRST, 0xa0, SPURIOUS, false, false]);
    rig.write(EOIR, FIRST);
    expect([rig.read(RPR), ...irqs(rig)]).toEqual([0xff, true, false]);
    drive(rig, FIRST, false);
    expect(irqs(rig)).toEqual([false, false]);
  });

  it('latches an edge, and takes it once', () => {
    const rig = prepared(1);
    rig.write(D.ICFGR + 4 * (FIRST >>> 4), 2 << (2 * (FIRST & 15)));
    drive(rig, FIRST, true);
    drive(rig, FIRST, false);
    enable(rig, FIRST);
    expect(rig.read(IAR)).toBe(FIRST);
    rig.write(EOIR, FIRST);
    expect(rig.read(IAR)).toBe(SPURIOUS);
  });

  it('gives an interrupt for both cores to the first that takes it', () => {
    const rig = prepared(1);
    enable(rig, FIRST, 0xa0, 3);
    drive(rig, FIRST, true);
    expect(irqs(rig)).toEqual([true, true]);
    expect([rig.as(1, 'non-secure').read(IAR), rig.as(0, 'non-secure').read(IAR)]).toEqual([FIRST, SPURIOUS]);
  });

  it('banks private interrupts by core', () => {
    const rig = prepared(1);
    enable(rig.as(1, 'non-secure'), 30);
    for (const core of rig.cores) core.timerLines.physical.set(true);
    expect([...irqs(rig), rig.read(IAR)]).toEqual([false, true, 30]);
  });

  it('masks by priority, strictly', () => {
    const rig = prepared(1);
    enable(rig, FIRST);
    drive(rig, FIRST, true);
    rig.write(PMR, 0xa0);
    expect([irqs(rig)[0], rig.read(HPPIR), rig.read(IAR)]).toEqual([false, FIRST, SPURIOUS]);
    rig.write(PMR, 0xb0);
    expect(irqs(rig)[0]).toBe(true);
  });

  it.each([
    { binaryPoint: 2, preempts: true },
    { binaryPoint: 5, preempts: false },
  ])('preempts by group priority, with the binary point at $binaryPoint', ({ binaryPoint, preempts }) => {
    const rig = prepared(0);
    rig.write(BPR, binaryPoint);
    enable(rig, FIRST, 0xa0);
    enable(rig, SECOND, 0x90);
    drive(rig, FIRST, true);
    rig.read(IAR);
    drive(rig, SECOND, true);
    expect(rig.read(IAR)).toBe(preempts ? SECOND : SPURIOUS);
  });

  it('takes the most urgent first, and unwinds nested priorities in order', () => {
    const rig = prepared(1);
    enable(rig, 40, 0xc0);
    enable(rig, 41, 0x80);
    enable(rig, 42, 0x40);
    rig.write(D.ISPENDR + 4, 0b011 << 8);
    expect(rig.read(IAR)).toBe(41);
    rig.write(D.ISPENDR + 4, 0b100 << 8);
    expect([rig.read(IAR), rig.read(RPR)]).toEqual([42, 0x40]);
    rig.write(EOIR, 42);
    expect([rig.read(RPR), rig.read(IAR)]).toEqual([0x80, SPURIOUS]);
    rig.write(EOIR, 41);
    expect(rig.read(IAR)).toBe(40);
  });

  it('leaves an interrupt active until GICC_DIR when EOI is split', () => {
    const rig = prepared(1);
    rig.write(CTLR, 0x201);
    enable(rig, FIRST);
    drive(rig, FIRST, true);
    rig.write(EOIR, rig.read(IAR));
    expect([rig.read(RPR), rig.read(D.ISACTIVER + 16), irqs(rig)[0]]).toEqual([0xff, 1 << (FIRST & 31), false]);
    rig.write(DIR, FIRST);
    expect([irqs(rig)[0], rig.read(CTLR), rig.as(0, 'secure').read(CTLR)]).toEqual([true, 0x201, 0x40b]);
  });

  it('keeps an SGI pending once for each sender', () => {
    const rig = prepared(1);
    rig.write(D.SGIR, (2 << 24) | 3);
    rig.as(1, 'non-secure').write(D.SGIR, (1 << 24) | 3);
    expect([rig.as(0, 'non-secure').read(D.SPENDSGIR + 3, 1), ...irqs(rig)]).toEqual([3, true, false]);
    const taken = [0, 1, 2].map(() => {
      const acknowledged = rig.read(IAR);
      rig.write(EOIR, acknowledged);
      return acknowledged;
    });
    expect(taken).toEqual([3, 0x403, SPURIOUS]);
  });

  it('delivers a secure SGI as an FIQ, which the non-secure side can neither send nor take', () => {
    const rig = prepared(1);
    rig.as(1, 'non-secure').write(D.SGIR, (1 << 16) | 15);
    expect(rig.cores[0].fiq.value).toBe(false);
    rig.as(1, 'secure').write(D.SGIR, (1 << 16) | 15);
    expect([rig.cores[0].fiq.value, rig.cores[0].irq.value]).toEqual([true, false]);
    expect([rig.as(0, 'non-secure').read(IAR), rig.as(0, 'secure').read(IAR)]).toEqual([SPURIOUS, 0x40f]);
    rig.as(0, 'non-secure').write(EOIR, 0x40f);
    expect(rig.as(0, 'secure').read(RPR)).toBe(0);
    rig.write(EOIR, 0x40f);
    expect([rig.read(RPR), rig.cores[0].fiq.value]).toEqual([0xff, false]);
  });

  it('hides group 0 from the non-secure side, and halves its priorities', () => {
    const rig = prepared(0);
    enable(rig, 40, 0x10);
    rig.write(D.IGROUPR + 4, 1 << 9);
    rig.as(0, 'non-secure').write(D.ICENABLER + 4, -1);
    rig.write(D.IPRIORITYR + 40, 0xa0a0a0a0);
    rig.write(D.IGROUPR + 4, -1);
    rig.write(D.CTLR, 0);
    const view = () => [D.ISENABLER + 4, D.IPRIORITYR + 40, D.IGROUPR + 4, D.CTLR].map((address) => rig.read(address));
    expect(view()).toEqual([0, 0xa000, 0, 0]);
    rig.as(0, 'secure');
    expect(view()).toEqual([1 << 8, 0xd010, 1 << 9, 1]);
  });

  it('lets secure software handle group 1 only through the aliased registers', () => {
    const rig = prepared(1);
    enable(rig, 40);
    rig.write(D.ISPENDR + 4, 1 << 8);
    expect([rig.read(AIAR), rig.as(0, 'secure').read(IAR), rig.read(AIAR), rig.read(RPR)]).toEqual([0, 1022, 40, 0xd0]);
    rig.write(AEOIR, 40);
    expect([rig.read(RPR), rig.read(D.ISACTIVER + 4)]).toEqual([0xff, 0]);
  });
});
