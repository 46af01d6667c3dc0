/** Exception entry (ARM ARM B1.8), which Unicorn leaves to its user. */
import { MODE, PSR } from '../../cpu/layout.ts';
import { SCTLR } from '../../cpu/system/control-state.ts';
import { VECTOR } from '../../cpu/system/exceptions.ts';
import { CP15, REGISTER, type UnicornCpu } from './cpu.ts';

const HIGH_VECTORS = 0xffff0000;
/** N, Z, C, V, Q, GE and the masks. */
const KEPT_STATUS = 0xf80f0000 | PSR.abort | PSR.irq | PSR.fiq;

/** `link` is what LR gets above the PC at which Unicorn stopped, in ARM and in Thumb state. */
const ENTRIES = {
  undefined: { mode: MODE.undefined, masks: PSR.irq, link: [4, 2] },
  call: { mode: MODE.supervisor, masks: PSR.irq, link: [0, 0] },
  irq: { mode: MODE.irq, masks: PSR.abort | PSR.irq, link: [4, 4] },
  fiq: { mode: MODE.fiq, masks: PSR.abort | PSR.irq | PSR.fiq, link: [4, 4] },
} as const;

export function takeException(cpu: UnicornCpu, kind: keyof typeof ENTRIES): void {
  const { mode, masks, link } = ENTRIES[kind];
  const [pc, cpsr, sctlr] = [cpu.get(REGISTER.pc), cpu.get(REGISTER.cpsr), cpu.getCp15(CP15.sctlr)];
  const vectors = sctlr & SCTLR.highVectors ? HIGH_VECTORS : cpu.getCp15(CP15.vbar);
  const endianness = sctlr & SCTLR.bigEndianExceptions ? PSR.bigEndian : 0;
  cpu.set(REGISTER.cpsr, (cpsr & KEPT_STATUS) | masks | endianness | mode);
  cpu.set(REGISTER.spsr, cpsr);
  cpu.set(REGISTER.lr, pc + link[cpsr & PSR.thumb ? 1 : 0]);
  cpu.set(REGISTER.pc, vectors + VECTOR[kind] + (sctlr & SCTLR.thumbExceptions ? 1 : 0));
}
