/** System register encodings, the same in ARM and Thumb. */
import { moveCoprocessor } from '../semantics/status.ts';
import { coprocessor, type Row } from './encoding.ts';

// prettier-ignore
export const COPROCESSOR_ROWS: readonly Row[] = [
  coprocessor('mcr, mrc',   '1110 oooL xxxx tttt 111c ppp1 yyyy', moveCoprocessor, { notPc: '', unpredictable: (f) => f.t === 15 && !f.L }),
  coprocessor('mcrr, mrrc', '1100 010L uuuu tttt 111c oooo yyyy', (b, f) => b.system('coprocessorPair', f.c.shl(8).or(f.o.shl(4)).or(f.y), f.u.shl(4).or(f.t), f.L),
    { unpredictable: (f) => f.L === 1 && f.t === f.u }),
  coprocessor('vmrs, vmsr (other than FPSCR)', '1110 111L xxxx tttt 1010 ---1 ----', (b, f) => b.system('floatSystemRegister', f.x, f.t, f.L), { unless: (f) => f.x === 1 }),
].flat();
