/** Times one card with no operating system on each of Sunboard's engines and on QEMU. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildCard } from '../support/firmware.ts';
import { Sunboard } from '../support/sunboard.ts';
import { Transcript } from '../support/transcript.ts';
import type { Guest, Outcome } from './emulators.ts';
import { markdownTable, median, spread } from './report.ts';

export const BARE_METAL = 'bare metal';
const SOURCE = fileURLToPath(new URL('checksum.c', import.meta.url));

type Console = Pick<Guest, 'waitFor' | 'stop'>;

const onEngine = (engine: string) => (card: string) => new Sunboard(['run', card, '--engine', engine]);

/** QEMU has no A20, but its H3 has the same core, boots the same cards, and has SRAM and UART0 in the same places. */
function onQemu(card: string): Console {
  const drive = `if=sd,format=raw,file=${card.replaceAll(',', ',,')}`;
  const args = ['-M', 'orangepi-pc', '-nic', 'none', '-drive', drive, '-display', 'none', '-serial', 'stdio'];
  const child = spawn('qemu-system-arm', args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const serial = new Transcript(child.stdout);
  return {
    waitFor: serial.waitFor.bind(serial),
    stop() {
      child.kill('SIGKILL');
      return closed;
    },
  };
}

const RUNNERS: Record<string, (card: string) => Console> = {
  Compiler: onEngine('jit'),
  Interpreter: onEngine('interpreter'),
  Unicorn: onEngine('unicorn'),
  QEMU: onQemu,
};

async function timeProgram(guest: Console): Promise<Outcome> {
  try {
    await guest.waitFor('begin\n');
    const start = performance.now();
    const [result] = await guest.waitFor(/checksum \w{8}/);
    return { result, seconds: (performance.now() - start) / 1000 };
  } finally {
    await guest.stop();
  }
}

/** Takes each runner's outcomes, QEMU's among them. Throws unless all have the same result. */
export function describeBareMetal(outcomes: Record<string, Outcome[]>): string {
  const runs = Object.entries(outcomes);
  const results = new Set(runs.flatMap(([, rounds]) => rounds.map(({ result }) => result)));
  if (results.size > 1) {
    const lines = runs.map(([name, rounds]) => `  ${name}: ${rounds.map(({ result }) => result).join(', ')}`);
    throw new Error(`The results differ.\n${BARE_METAL}\n${lines.join('\n')}`);
  }
  const times = (name: string) => outcomes[name].map(({ seconds }) => seconds);
  const ratio = (name: string) => (median(times('QEMU')) / median(times(name))).toFixed(2);
  const rows = runs.map(([name]) => [name, spread(times(name), ' s'), ratio(name)]);
  return `On ${BARE_METAL}, all gave ${[...results][0]}.\n\n${markdownTable(['Engine', 'Time', 'QEMU ÷ this'], rows)}`;
}

export async function compareBareMetal(rounds: number): Promise<string> {
  const directory = await mkdtemp(join(tmpdir(), 'sunboard-'));
  try {
    const card = await buildCard(SOURCE, join(directory, 'card.img'));
    const outcomes: Record<string, Outcome[]> = {};
    for (let round = 1; round <= rounds; round++) {
      console.error(`Round ${round} of ${rounds}, ${BARE_METAL}`);
      for (const [name, launch] of Object.entries(RUNNERS)) {
        const outcome = await timeProgram(launch(card));
        console.error(`  ${name}: ${outcome.seconds.toFixed(2)} s`);
        (outcomes[name] ??= []).push(outcome);
      }
    }
    return describeBareMetal(outcomes);
  } finally {
    await rm(directory, { recursive: true });
  }
}
