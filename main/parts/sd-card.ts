import { MICROSECOND } from '../core/clock.ts';
import { Component, type Context } from '../core/component.ts';
import { SECTOR_BYTES, type BlockStore } from '../core/links.ts';
import type { SdTarget } from '../core/peripheral-links.ts';
import type { Line } from '../core/signal.ts';
import { Medium } from './sd-card-medium.ts';
import {
  cardConfiguration,
  cardIdentification,
  cardSpecificData,
  CSD_FLAGS,
  sdStatus,
  switchFunction,
} from './sd-card-registers.ts';
import { ADDRESSED, MODES, OCR, poweredUp, SELECTED, STATUS, type CardState, type Mode } from './sd-card-state.ts';

export interface SdCardPorts extends Context {
  /** The socket's switch, asserted while a card is in it. The board ties it to the card-detect pin. */
  readonly inserted: Line;
}

/** Any other command abandons an erase that is being set up. */
const ERASE_SEQUENCE = [13, 32, 33, 38];
/** An erase goes in steps, so that a large one does not hold up the host. */
const ERASE_STEP = { sectors: 512, nanoseconds: 50 * MICROSECOND };

/** The card status, something else, or nothing. */
type Response = 'status' | readonly number[] | null;

interface Command {
  readonly legalIn: readonly Mode[];
  /** Meant for the card whose address is in the argument's upper half. */
  readonly addressed?: boolean;
  readonly run: (argument: number, medium: Medium) => Response;
}

function wordsOf(register: Uint8Array): number[] {
  const view = new DataView(register.buffer);
  return [0, 4, 8, 12].map((offset) => view.getUint32(offset));
}

/** A socket and the memory card in it: SDSC, SDHC or SDXC, by the size of the image. */
export class SdCard extends Component implements SdTarget {
  readonly #ports: SdCardPorts;
  readonly #state = this.declareState(poweredUp);
  readonly #programmed = this.declareState(() => ({ csdFlags: 0 }), { retained: true });
  readonly #eraser = this.declareAlarm('erase', () => this.#eraseSome());
  #medium: Medium | null = null;

  readonly #commands: Partial<Record<number, Command>> = {
    0: { legalIn: ['idle', 'ready', 'identify', ...ADDRESSED], run: () => this.#goIdle() },
    2: { legalIn: ['ready'], run: () => this.#enter('identify', this.#identification()) },
    3: { legalIn: ['identify', 'standby'], run: () => this.#publishAddress() },
    4: { legalIn: ['standby'], run: () => null },
    6: { legalIn: ['transfer'], run: (argument) => this.#switchFunction(argument) },
    7: { legalIn: ADDRESSED, run: (argument) => this.#select(argument >>> 16) },
    8: { legalIn: ['idle'], run: (argument) => this.#checkInterface(argument) },
    9: { legalIn: ['standby'], addressed: true, run: (_, medium) => wordsOf(this.#specificData(medium)) },
    10: { legalIn: ['standby'], addressed: true, run: () => this.#identification() },
    12: { legalIn: ['sending', 'receiving'], run: () => this.#enter('transfer') },
    13: { legalIn: ADDRESSED, addressed: true, run: () => 'status' },
    15: { legalIn: ADDRESSED, addressed: true, run: () => this.#enter('inactive', null) },
    16: { legalIn: ['transfer'], run: (length, medium) => this.#setBlockLength(length, medium) },
    17: { legalIn: ['transfer'], run: (address, medium) => this.#startRead(address, 1, medium) },
    18: { legalIn: ['transfer'], run: (address, medium) => this.#startRead(address, this.#presetBlocks(), medium) },
    23: { legalIn: ['transfer'], run: (presetBlocks) => this.#set({ presetBlocks }) },
    24: { legalIn: ['transfer'], run: (address, medium) => this.#startWrite(address, 1, medium) },
    25: { legalIn: ['transfer'], run: (address, medium) => this.#startWrite(address, this.#presetBlocks(), medium) },
    27: {
      legalIn: ['transfer'],
      run: (_, medium) => this.#set({ mode: 'receiving', register: this.#specificData(medium) }),
    },
    32: { legalIn: ['transfer'], run: (address, medium) => this.#markErase('eraseFirst', address, medium) },
    33: { legalIn: ['transfer'], run: (address, medium) => this.#markErase('eraseLast', address, medium) },
    38: { legalIn: ['transfer'], run: (_, medium) => this.#startErase(medium) },
    55: { legalIn: ['idle', ...ADDRESSED], addressed: true, run: () => this.#set({ applicationCommand: true }) },
  };

  readonly #applicationCommands: Partial<Record<number, Command>> = {
    6: { legalIn: ['transfer'], run: (argument) => this.#set({ wideBus: (argument & 3) === 2 }) },
    13: { legalIn: ['transfer'], run: (_, { geometry }) => this.#send(sdStatus(geometry, this.#state.wideBus)) },
    22: { legalIn: ['transfer'], run: () => this.#sendBlocksWritten() },
    // Erasing ahead of a write, and the pull-up on DAT3, change nothing that the host can see.
    23: { legalIn: ['transfer'], run: () => 'status' },
    42: { legalIn: ['transfer'], run: () => 'status' },
    41: { legalIn: ['idle'], run: (argument, medium) => this.#initialise(argument, medium) },
    51: { legalIn: ['transfer'], run: () => this.#send(cardConfiguration()) },
  };

  constructor(name: string, ports: SdCardPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  /** The image in the socket. */
  get store(): BlockStore | null {
    return this.#medium?.store ?? null;
  }

  get busy(): boolean {
    return this.#state.mode === 'programming';
  }

  /** Null ejects. */
  insert(store: BlockStore | null): void {
    this.#medium = null;
    this.#programmed.csdFlags = 0;
    this.reset();
    if (!store) return;
    this.#medium = new Medium(store);
    if (this.#medium.geometry.sectors < store.sectors)
      this.unmodelled('the part of an image beyond the largest SDXC card');
    this.update();
  }

  command(index: number, argument: number): readonly number[] | null {
    const state = this.#state;
    if (!this.#medium) return null;
    const application = state.applicationCommand ? this.#applicationCommands[index] : undefined;
    const command = application ?? this.#commands[index];
    state.applicationCommand = false;
    if (command?.addressed && argument >>> 16 !== state.relativeAddress) return null;
    if (!command?.legalIn.includes(state.mode)) {
      this.#fail(STATUS.illegalCommand);
      return null;
    }
    if (state.mode === 'transfer' && state.eraseFirst !== null && !ERASE_SEQUENCE.includes(index)) {
      this.#abandonErase(STATUS.eraseReset);
    }

    const modeBefore = this.#modeBits();
    const response = command.run(argument, this.#medium);
    if (index !== 23) state.presetBlocks = 0;
    if (response !== 'status') {
      if (response) state.errors &= ~STATUS.illegalCommand;
      return response;
    }
    const status =
      state.errors | modeBefore | (application || state.applicationCommand ? STATUS.applicationCommand : 0);
    state.errors = 0;
    return [status >>> 0];
  }

  readBlocks(into: Uint8Array, blockBytes: number): number {
    const { mode, register, blockLength } = this.#state;
    if (mode !== 'sending' || !this.#agreesOn(blockBytes)) return 0;
    if (register) {
      into.set(register);
      return this.#endRegister(register);
    }
    return this.#moveBlocks(into, (medium, sector, blocks) =>
      blockLength === SECTOR_BYTES ? medium.read(sector, blocks) : this.#readPartial(medium, sector, blocks),
    );
  }

  writeBlocks(from: Uint8Array, blockBytes: number): number {
    const state = this.#state;
    if (state.mode !== 'receiving' || !this.#agreesOn(blockBytes)) return 0;
    if (state.register) {
      this.#programSpecificData(state.register, from);
      return this.#endRegister(state.register);
    }
    const written = this.#moveBlocks(from, (medium, sector, blocks) => medium.write(sector, blocks));
    state.blocksWritten += written / SECTOR_BYTES;
    return written;
  }

  protected override update(): void {
    this.#ports.inserted.set(this.#medium !== null);
  }

  #modeBits(): number {
    return (MODES.indexOf(this.#state.mode) << 9) | (this.#eraser.pending ? 0 : STATUS.readyForData);
  }

  #set(changes: Partial<CardState>): Response {
    Object.assign(this.#state, changes);
    return 'status';
  }

  #enter(mode: Mode, response: Response = 'status'): Response {
    this.#state.mode = mode;
    return response;
  }

  #fail(error: number): Response {
    return this.#set({ errors: this.#state.errors | error });
  }

  #goIdle(): Response {
    this.reset();
    return null;
  }

  #checkInterface(argument: number): Response {
    if (((argument >> 8) & 0xf) !== 1) return null;
    this.#state.hostIsVersion2 = true;
    return [argument & 0xfff];
  }

  #initialise(argument: number, { geometry }: Medium): Response {
    if ((argument & 0xffffff) === 0) return [OCR.voltages];
    if (!(argument & OCR.voltages)) return this.#enter('inactive', null);
    // A large card stays busy for ever towards a host that could not address it.
    if (geometry.highCapacity && !(this.#state.hostIsVersion2 && argument & OCR.highCapacity)) return [OCR.voltages];
    return this.#enter('ready', [
      (OCR.voltages | OCR.poweredUp | (geometry.highCapacity ? OCR.highCapacity : 0)) >>> 0,
    ]);
  }

  #publishAddress(): Response {
    const state = this.#state;
    state.relativeAddress = (state.relativeAddress % 0xffff) + 1;
    return this.#enter('standby', [((state.relativeAddress << 16) | this.#modeBits()) >>> 0]);
  }

  #select(address: number): Response {
    const { mode, relativeAddress } = this.#state;
    const erasing = this.#eraser.pending;
    if (address !== relativeAddress) return this.#enter(erasing ? 'disconnected' : 'standby', null);
    if (!SELECTED.includes(mode)) return this.#enter(erasing ? 'programming' : 'transfer');
    this.#fail(STATUS.illegalCommand);
    return null;
  }

  /** The serial number tells the sockets' cards apart, and is the same on every run. */
  #identification(): number[] {
    const serial = new TextEncoder().encode(this.name).reduce((sum, byte) => Math.imul(sum, 31) + byte, 0);
    return wordsOf(cardIdentification(serial));
  }

  #flags({ store }: Medium): number {
    return this.#programmed.csdFlags | (store.readOnly ? CSD_FLAGS.permanentProtection : 0);
  }

  #isProtected(medium: Medium): boolean {
    return (this.#flags(medium) & (CSD_FLAGS.permanentProtection | CSD_FLAGS.temporaryProtection)) !== 0;
  }

  #specificData(medium: Medium): Uint8Array {
    return cardSpecificData(medium.geometry, this.#state.highSpeed, this.#flags(medium));
  }

  #programSpecificData(present: Uint8Array, wanted: Uint8Array): void {
    const { index, copy, permanentProtection } = CSD_FLAGS;
    const fixedPartDiffers = present.subarray(0, index).some((byte, position) => byte !== wanted[position]);
    if (fixedPartDiffers || present[index] & ~wanted[index] & (copy | permanentProtection))
      this.#fail(STATUS.csdOverwrite);
    else this.#programmed.csdFlags = wanted[index];
  }

  #switchFunction(argument: number): Response {
    const { status, highSpeed } = switchFunction(argument, this.#state.highSpeed);
    this.#state.highSpeed = highSpeed;
    return this.#send(status);
  }

  #send(register: Uint8Array): Response {
    return this.#set({ mode: 'sending', register });
  }

  #sendBlocksWritten(): Response {
    return this.#send(Uint8Array.from([24, 16, 8, 0], (shift) => this.#state.blocksWritten >>> shift));
  }

  #endRegister(register: Uint8Array): number {
    this.#set({ mode: 'transfer', register: null });
    return register.length;
  }

  #setBlockLength(blockLength: number, { geometry }: Medium): Response {
    if (blockLength === 0 || blockLength > SECTOR_BYTES) return this.#fail(STATUS.blockLengthError);
    return geometry.highCapacity ? 'status' : this.#set({ blockLength });
  }

  #presetBlocks(): number | null {
    return this.#state.presetBlocks || null;
  }

  #positionOf(address: number, { geometry }: Medium): number {
    return geometry.highCapacity ? address * SECTOR_BYTES : address;
  }

  #startRead(address: number, blocksLeft: number | null, medium: Medium): Response {
    const position = this.#positionOf(address, medium);
    if (position >= medium.geometry.sectors * SECTOR_BYTES) return this.#fail(STATUS.outOfRange);
    if ((position % SECTOR_BYTES) + this.#state.blockLength > SECTOR_BYTES) return this.#fail(STATUS.addressError);
    return this.#set({ mode: 'sending', register: null, position, blocksLeft });
  }

  #startWrite(address: number, blocksLeft: number | null, medium: Medium): Response {
    const position = this.#positionOf(address, medium);
    this.#state.blocksWritten = 0;
    if (this.#isProtected(medium)) return this.#fail(STATUS.protectionViolation);
    if (position >= medium.store.sectors * SECTOR_BYTES) return this.#fail(STATUS.outOfRange);
    if (this.#state.blockLength !== SECTOR_BYTES) return this.#fail(STATUS.blockLengthError);
    if (position % SECTOR_BYTES !== 0) return this.#fail(STATUS.addressError);
    return this.#set({ mode: 'receiving', register: null, position, blocksLeft });
  }

  #agreesOn(blockBytes: number): boolean {
    const agrees = blockBytes === (this.#state.register?.length ?? this.#state.blockLength);
    if (!agrees) this.guestError("the host's block size is not the card's");
    return agrees;
  }

  /** A transfer that fails before its last block waits to be stopped. */
  #moveBlocks(buffer: Uint8Array, move: (medium: Medium, sector: number, blocks: Uint8Array) => number): number {
    const state = this.#state;
    const blocks = buffer.subarray(0, (state.blocksLeft ?? buffer.length) * state.blockLength);
    let moved = 0;
    this.#onMedium((medium) => {
      moved = move(medium, Math.floor(state.position / SECTOR_BYTES), blocks);
      if (moved < blocks.length)
        this.#fail(state.blockLength === SECTOR_BYTES ? STATUS.outOfRange : STATUS.addressError);
    });
    state.position += moved;
    if (state.blocksLeft !== null) state.blocksLeft -= blocks.length / state.blockLength;
    if (state.blocksLeft === 0) state.mode = 'transfer';
    else if (moved < blocks.length) state.blocksLeft = null;
    return moved;
  }

  /** Blocks shorter than a sector, as far as the first that would straddle two. */
  #readPartial(medium: Medium, sector: number, into: Uint8Array): number {
    const { position, blockLength } = this.#state;
    const start = position % SECTOR_BYTES;
    const sectors = new Uint8Array(Math.ceil((start + into.length) / SECTOR_BYTES) * SECTOR_BYTES);
    const end = Math.min(medium.read(sector, sectors), start + into.length);
    let offset = start;
    while (offset < end && (offset % SECTOR_BYTES) + blockLength <= SECTOR_BYTES) offset += blockLength;
    into.set(sectors.subarray(start, offset));
    return offset - start;
  }

  /** A failure of the host's file is the card's general error. */
  #onMedium(work: (medium: Medium) => void): void {
    try {
      if (this.#medium) work(this.#medium);
    } catch {
      this.#fail(STATUS.error);
    }
  }

  #markErase(end: 'eraseFirst' | 'eraseLast', address: number, medium: Medium): Response {
    const sector = Math.floor(this.#positionOf(address, medium) / SECTOR_BYTES);
    if (sector >= medium.geometry.sectors) return this.#abandonErase(STATUS.outOfRange);
    if (end === 'eraseLast' && this.#state.eraseFirst === null) return this.#abandonErase(STATUS.eraseSequenceError);
    return this.#set({ eraseLast: null, [end]: sector });
  }

  #abandonErase(error: number): Response {
    this.#set({ eraseFirst: null, eraseLast: null });
    return this.#fail(error);
  }

  #startErase(medium: Medium): Response {
    const { eraseFirst, eraseLast } = this.#state;
    if (eraseFirst === null || eraseLast === null) return this.#abandonErase(STATUS.eraseSequenceError);
    if (eraseLast < eraseFirst) return this.#abandonErase(STATUS.eraseParameter);
    if (this.#isProtected(medium)) return this.#abandonErase(STATUS.eraseSkipped);
    this.#eraser.after(ERASE_STEP.nanoseconds);
    return this.#enter('programming');
  }

  #eraseSome(): void {
    const { eraseFirst, eraseLast, mode } = this.#state;
    if (eraseFirst === null || eraseLast === null) return;
    const sectors = Math.min(ERASE_STEP.sectors, eraseLast + 1 - eraseFirst);
    this.#onMedium((medium) => medium.erase(eraseFirst, sectors));
    if (eraseFirst + sectors <= eraseLast) {
      this.#state.eraseFirst = eraseFirst + sectors;
      this.#eraser.after(ERASE_STEP.nanoseconds);
      return;
    }
    this.#set({ eraseFirst: null, eraseLast: null });
    if (mode !== 'inactive') this.#enter(mode === 'programming' ? 'transfer' : 'standby');
  }
}
