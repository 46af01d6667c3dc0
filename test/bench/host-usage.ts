/** What a process costs the host, by Linux's /proc. */
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const TICKS_A_SECOND = 100;
const SETTLE_MILLISECONDS = 3000;
const WATCH_MILLISECONDS = 8000;
const GUEST_RAM_MEGABYTES = 2 ** 30 / 1e6;

/** In megabytes. */
export interface Memory {
  resident: number;
  /** What is resident of the mapping that holds the guest's RAM, and with it the cores' state and TLBs. */
  guestTouched: number;
}

/** Of all threads, in user and kernel mode. */
async function cpuSeconds(pid: number): Promise<number> {
  const stat = await readFile(`/proc/${pid}/stat`, 'utf8');
  const [user, kernel] = stat.slice(stat.lastIndexOf(') ')).split(' ').slice(12);
  return (Number(user) + Number(kernel)) / TICKS_A_SECOND;
}

/** The percentage of one core that the process uses once it has settled. */
export async function idleLoad(pid: number): Promise<number> {
  await sleep(SETTLE_MILLISECONDS);
  const [start, before] = [performance.now(), await cpuSeconds(pid)];
  await sleep(WATCH_MILLISECONDS);
  return (100 * ((await cpuSeconds(pid)) - before)) / ((performance.now() - start) / 1000);
}

export function parseMemory(smaps: string): Memory {
  const megabytes = (kibibytes: string) => (Number(kibibytes) * 1024) / 1e6;
  const mappings = [...smaps.matchAll(/^\S+ (\S{4}) .*\nSize: +(\d+) kB[^]*?^Rss: +(\d+) kB/gm)].map(
    ([, access, size, resident]) => ({ access, size: megabytes(size), resident: megabytes(resident) }),
  );
  const ram = mappings.filter(({ access, size }) => access.startsWith('rw') && size >= GUEST_RAM_MEGABYTES);
  if (ram.length !== 1) throw new Error(`${ram.length} of Sunboard's mappings could be the guest's RAM`);
  return { resident: mappings.reduce((sum, { resident }) => sum + resident, 0), guestTouched: ram[0].resident };
}

export async function memoryOf(pid: number): Promise<Memory> {
  return parseMemory(await readFile(`/proc/${pid}/smaps`, 'utf8'));
}
