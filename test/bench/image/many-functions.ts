/** Linux programs that differ only in how much distinct code they have, which no two real programs do. */
import { rm } from 'node:fs/promises';
import { tool } from '../../guest/tools.ts';
import { seededRandom } from './inputs.ts';

export const FUNCTION_COUNTS = [2000, 20_000];
/** How often a program calls each of its functions. */
export const PASSES = 1500;

/** Thirty or so instructions that stir r0 to r3, with loads, stores and branches that depend on the data. */
function randomFunction(random: (limit: number) => number): string {
  const block = () => {
    const first = random(4);
    const [a, b, c] = [0, 1, 2].map((step) => `r${(first + step) % 4}`);
    return `
      ldr r4, [r8, #${4 * random(32)}]
      ${['add', 'sub', 'eor'][random(3)]} ${a}, ${a}, ${b}, ror #${1 + random(31)}
      add ${b}, ${b}, r4
      tst ${c}, #${15 << random(5)}
      beq 1f
      eor ${c}, ${c}, #${random(256)}
      str ${a}, [r8, #${4 * random(32)}]
    1:`;
  };
  return `push {r4, lr}${Array.from({ length: 4 }, block).join('')} pop {r4, pc}`;
}

function source(count: number): string {
  const random = seededRandom(4);
  const names = Array.from({ length: count }, (_, index) => `function${index}`);
  return `
    .syntax unified
    .thumb
    .lcomm state, 128
    .global _start
    .thumb_func
    _start:
      ldr r8, =state
      ldr r9, =${PASSES}
      mov r0, #1; mov r1, #2; mov r2, #3; mov r3, #4
      b pass
      .pool
    pass:
      ${names.map((name) => `bl ${name}`).join('\n')}
      subs r9, #1
      bne pass
      mov r0, #1; mov r1, r8; mov r2, #128; mov r7, #4; svc 0  @ write(1, state, 128)
      mov r0, #0; mov r7, #1; svc 0                            @ exit(0)
    ${names.map((name) => `.thumb_func\n${name}: ${randomFunction(random)}`).join('\n')}
  `;
}

/** The program at `path` calls `count` functions in turn, `PASSES` times, and writes the state that they leave. */
export async function writeProgram(path: string, count: number): Promise<void> {
  const object = `${path}.o`;
  await tool('arm-none-eabi-as', ['-mcpu=cortex-a7', '-o', object], { input: `${source(count)}\n` });
  await tool('arm-none-eabi-ld', ['--strip-all', '-Ttext=0x10000', '-o', path, object]);
  await rm(object);
}
