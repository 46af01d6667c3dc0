/** What a process costs the host, by Linux's /proc. */
import { open, readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const TICKS_A_SECOND = 100;
const SETTLE_MILLISECONDS = 3000;
const WATCH_MILLISECONDS = 8000;
const GUEST_RAM_BYTES = 2 ** 30;
const PAGE_BYTES = 4096;
const PRESENT_AND_EXCLUSIVE = (1n << 63n) | (1n << 56n);

/** In megabytes. */
export interface Memory {
  resident: number;
  /** What is resident of the guest's RAM. */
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

/** The resident bytes in all, and where the mapping ends that holds the guest's RAM, which is the last thing in it. */
export function parseMappings(smaps: string): { resident: number; ramEnd: number } {
  const mappings = [...smaps.matchAll(/^\w+-(\w+) (\S{4}) .*\nSize: +(\d+) kB[^]*?^Rss: +(\d+) kB/gm)];
  const ram = mappings.filter(
    ([, , access, size]) => access.startsWith('rw') && 1024 * Number(size) >= GUEST_RAM_BYTES,
  );
  if (ram.length !== 1) throw new Error(`${ram.length} of Sunboard's mappings could be the guest's RAM`);
  return {
    resident: mappings.reduce((sum, mapping) => sum + 1024 * Number(mapping[4]), 0),
    ramEnd: parseInt(ram[0][1], 16),
  };
}

/** A page that has only been read is the kernel's shared page of zeros, and costs nothing. */
async function ownBytes(pid: number, start: number, length: number): Promise<number> {
  const entries = new BigUint64Array(length / PAGE_BYTES);
  const pagemap = await open(`/proc/${pid}/pagemap`);
  await pagemap.read(entries, 0, entries.byteLength, (8 * start) / PAGE_BYTES);
  await pagemap.close();
  return PAGE_BYTES * entries.filter((entry) => (entry & PRESENT_AND_EXCLUSIVE) === PRESENT_AND_EXCLUSIVE).length;
}

export async function memoryOf(pid: number): Promise<Memory> {
  const { resident, ramEnd } = parseMappings(await readFile(`/proc/${pid}/smaps`, 'utf8'));
  return {
    resident: resident / 1e6,
    guestTouched: (await ownBytes(pid, ramEnd - GUEST_RAM_BYTES, GUEST_RAM_BYTES)) / 1e6,
  };
}
