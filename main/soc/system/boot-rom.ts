import type { DmaPort } from '../../core/bus.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import type { BlockStore, CoreLink } from '../../core/links.ts';
import { hex } from '../../core/reports.ts';
import { readBootImage } from './boot-image.ts';

export interface BootRomPorts extends Context {
  readonly memory: DmaPort;
  readonly core: CoreLink;
  /** The card at an SD host. */
  card(slot: number): BlockStore | null;
  nothingToBoot(reason: string): void;
}

export const BOOT_ROM_BASE = 0xffff0000;
export const BOOT_ROM_BYTES = 0x8000;

const SRAM_BASE = 0;
const BOOT_SOURCE_OFFSET = 0x28;
/** In the order of trying. The number of the host is also the value of the boot source byte. */
const BOOT_SLOTS = [0, 2];
const USB_LOADER_ENTRY = BOOT_ROM_BASE + 0x20;

const BRANCH_WITH_LINK = 0xeb000000;
const TRAP = [
  0xe3e00c7f, // mvn r0, #0x7f00
  0xe500e0ff, // str lr, [r0, #-0xff]    @ BROM_TRAP
  0xe320f003, // wfi
  0xeafffffd, // b   .-4
];

/** Every word calls the trap at the end, which tells the model where the guest came in. */
function romContents(): Uint8Array {
  const view = new DataView(new ArrayBuffer(BOOT_ROM_BYTES));
  const trapWord = BOOT_ROM_BYTES / 4 - TRAP.length;
  for (let word = 0; word < BOOT_ROM_BYTES / 4; word++) {
    const call = BRANCH_WITH_LINK | ((trapWord - word - 2) & 0xffffff);
    view.setUint32(4 * word, word < trapWord ? call : TRAP[word - trapWord], true);
  }
  return new Uint8Array(view.buffer);
}

/**
 * What the boot ROM does (manual 1.6), with none of its code. The one register is not the A20's: it lies just past
 * the ROM, for our own contents to report a jump into them.
 */
export class BootRom extends Device {
  readonly #ports: BootRomPorts;
  readonly #trapped = this.declareAlarm('trapped', () => this.#entered((this.#registers.BROM_TRAP.value - 4) >>> 0));
  readonly #registers = this.declareRegisters({ BROM_TRAP: { offset: 0, write: (): void => this.#trapped.after(0) } });

  constructor(name: string, ports: BootRomPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  /** Loads the first good boot image and starts core 0 in it. */
  run(): void {
    const { memory, core } = this.#ports;
    core.stop();
    memory.writeBytes(BOOT_ROM_BASE, romContents());
    let reason: string | undefined;
    for (const slot of BOOT_SLOTS) {
      const card = this.#ports.card(slot);
      if (!card) continue;
      const image = readBootImage(card);
      if (typeof image === 'string') {
        reason ??= image;
        continue;
      }
      memory.writeBytes(SRAM_BASE, image);
      memory.writeBytes(SRAM_BASE + BOOT_SOURCE_OFFSET, Uint8Array.of(slot));
      core.start(SRAM_BASE);
      return;
    }
    this.#ports.nothingToBoot(reason ?? 'there is no card in slot 0');
  }

  #entered(address: number): void {
    if (address === BOOT_ROM_BASE) {
      this.run();
    } else if (address === USB_LOADER_ENTRY) {
      this.#ports.nothingToBoot("the guest asked for the boot ROM's USB loader (FEL), which is not modelled");
    } else {
      this.#ports.nothingToBoot(`the guest jumped into the boot ROM at ${hex(address)}`);
    }
  }
}
