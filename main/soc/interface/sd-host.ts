import type { AccessSize, DmaPort } from '../../core/bus.ts';
import { MICROSECOND } from '../../core/clock.ts';
import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import type { SdTarget } from '../../core/peripheral-links.ts';
import { bit, bits, type Write } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';
import { ByteQueue, emptyQueue } from './byte-queue.ts';

export interface SdHostPorts extends Context {
  /** The bus: descriptors and buffers are at physical addresses. */
  readonly dma: DmaPort;
  /** SPI 32 to 35. */
  readonly interrupt: Line;
  /** The slot's `SdCard`, whether or not an image is in it; null where the board has no socket. */
  readonly card: SdTarget | null;
}

const FIFO_BYTES = 128;
const STOP_TRANSMISSION = 12;

/** The card is as quick as the host allows, whatever its clock: a moment for a command, and a byte a nanosecond. */
const COMMAND_NANOSECONDS = 2 * MICROSECOND;
/** How much moves at once. It also bounds the host's work between two turns of the cores. */
const CHUNK_BYTES = 256 * 1024;

const DESCRIPTOR = { bytes: 16, quiet: 1 << 1, chained: 1 << 4, endOfRing: 1 << 5, owned: 1 << 31 };
/** What a size of zero stands for. */
const LARGEST_BUFFER = 0x10000;

/** An SD/MMC host, at 0x01C0F000 + 0x1000 n. The manual (6.1) names no registers: these are what its drivers use. */
export class SdHost extends Device {
  readonly #ports: SdHostPorts;
  readonly #registers = this.declareRegisters({
    GCTRL: {
      offset: 0x00,
      fields: {
        SOFT_RESET: bit(0, 'pulse'),
        FIFO_RESET: bit(1, 'pulse'),
        DMA_RESET: bit(2, 'pulse'),
        INTERRUPT_ENABLE: bit(4),
        DMA_ENABLE: bit(5),
        SAMPLING: bits(10, 8),
        ACCESS_DONE: bits(30, 29),
        ACCESS_BY_AHB: bit(31),
      },
      write: ({ value }): void => this.#resetParts(value),
    },
    CLKCR: { offset: 0x04, fields: { DIVIDER: bits(7, 0), CARD_CLOCK_ON: bit(16), LOW_POWER: bit(17) } },
    TMOUT: { offset: 0x08, reset: 0xffffff40 },
    WIDTH: { offset: 0x0c, fields: { WIDTH: bits(1, 0) } },
    BLKSZ: { offset: 0x10, reset: 0x200, fields: { BYTES: bits(15, 0) } },
    BCNTR: { offset: 0x14, reset: 0x200 },
    CMDR: {
      offset: 0x18,
      fields: {
        INDEX: bits(5, 0),
        RESPONSE: bit(6),
        LONG_RESPONSE: bit(7),
        CHECK_CRC: bit(8),
        DATA: bit(9),
        WRITE: bit(10),
        STREAM: bit(11),
        AUTO_STOP: bit(12),
        WAIT_FOR_DATA: bit(13),
        ABORT: bit(14),
        INITIALISE: bit(15),
        CLOCK_ONLY: bit(21),
        OPTIONS: bits(29, 22),
        START: bit(31, 'pulse'),
      },
      write: ({ value }): void => this.#acceptCommand(value),
    },
    CARG: { offset: 0x1c },
    RESP: { offset: 0x20, count: 4, access: 'ro' },
    IMASK: { offset: 0x30 },
    MISTA: { offset: 0x34, access: 'ro', read: (): number => this.#maskedStatus() },
    RINTR: {
      offset: 0x38,
      fields: {
        RESPONSE_ERROR: bit(1, 'w1c'),
        COMMAND_DONE: bit(2, 'w1c'),
        DATA_OVER: bit(3, 'w1c'),
        TX_REQUEST: bit(4, 'w1c'),
        RX_REQUEST: bit(5, 'w1c'),
        DATA_CRC_ERROR: bit(7, 'w1c'),
        RESPONSE_TIMEOUT: bit(8, 'w1c'),
        DATA_TIMEOUT: bit(9, 'w1c'),
        FIFO_RUN_ERROR: bit(11, 'w1c'),
        LOCKED: bit(12, 'w1c'),
        AUTO_STOP_DONE: bit(14, 'w1c'),
      },
    },
    STAS: {
      offset: 0x3c,
      reset: 0x100,
      fields: {
        RX_WATERMARK: bit(0, 'ro'),
        TX_WATERMARK: bit(1, 'ro'),
        FIFO_EMPTY: bit(2, 'ro'),
        FIFO_FULL: bit(3, 'ro'),
        CARD_BUSY: bit(9, 'ro'),
        DATA_BUSY: bit(10, 'ro'),
        FIFO_LEVEL: bits(30, 17, 'ro'),
      },
      read: (): number => this.#status(),
    },
    FTRGL: {
      offset: 0x40,
      reset: 0xf0000,
      fields: { TX_LEVEL: bits(7, 0), RX_LEVEL: bits(23, 16), BURST: bits(30, 28) },
    },
    FUNS: { offset: 0x44 },
    CBCR: { offset: 0x48, access: 'ro' },
    BBCR: { offset: 0x4c, access: 'ro' },
    DBGC: { offset: 0x50 },
    HWRST: { offset: 0x78, reset: 1, fields: { RELEASED: bit(0) } },
    DMAC: {
      offset: 0x80,
      fields: { SOFT_RESET: bit(0, 'pulse'), FIXED_BURST: bit(1), ON: bit(7), REFETCH: bit(31, 'pulse') },
      write: ({ value }): void => this.#controlDma(value),
    },
    DLBA: { offset: 0x84 },
    IDST: {
      offset: 0x88,
      fields: {
        TRANSMITTED: bit(0, 'w1c'),
        RECEIVED: bit(1, 'w1c'),
        NO_DESCRIPTOR: bit(4, 'w1c'),
        NORMAL: bit(8, 'w1c'),
        ABNORMAL: bit(9, 'w1c'),
      },
    },
    IDIE: { offset: 0x8c },
    CHDA: { offset: 0x90, access: 'ro' },
    CBDA: { offset: 0x94, access: 'ro' },
    FIFO: {
      offset: 0x100,
      access: 'pulse',
      read: (): number => this.#queue.peekWord(),
      afterRead: (_, size): void => this.#popFifo(size),
      write: (write): void => this.#pushFifo(write),
    },
  });
  readonly #state = this.declareState(() => ({
    command: 0,
    argument: 0,
    direction: null as 'read' | 'write' | null,
    autoStop: false as boolean,
    blockBytes: 0,
    totalBytes: 0,
    /** How much of the buffer of the descriptor at CHDA has been used. */
    descriptorBytes: 0,
    dmaSuspended: false as boolean,
  }));
  /** Data between card and guest. The FIFO is the near end of it. */
  readonly #queue = new ByteQueue(this.declareState(emptyQueue));
  readonly #commandSent = this.declareAlarm('command', () => {
    this.#runCommand();
    this.update();
  });
  readonly #chunkDue = this.declareAlarm('chunk', () => {
    this.#moveChunk();
    this.update();
  });

  constructor(name: string, ports: SdHostPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  protected override update(): void {
    const { GCTRL, RINTR, STAS, IDST, IDIE } = this.#registers;
    const { direction, dmaSuspended } = this.#state;
    if (direction && !this.#usesDma()) {
      const status = this.#status();
      if (direction === 'read' && STAS.has('RX_WATERMARK', status)) RINTR.set('RX_REQUEST', true);
      if (direction === 'write' && STAS.has('TX_WATERMARK', status)) RINTR.set('TX_REQUEST', true);
    } else if (direction && !dmaSuspended && !this.#chunkDue.pending) {
      this.#chunkDue.after(Math.min(this.#guestBytesLeft(), CHUNK_BYTES));
    }
    const pending = this.#maskedStatus() | (IDST.value & IDIE.value);
    this.#ports.interrupt.set(GCTRL.has('INTERRUPT_ENABLE') && pending !== 0);
  }

  #maskedStatus(): number {
    return this.#registers.RINTR.value & this.#registers.IMASK.value;
  }

  #usesDma(): boolean {
    const { GCTRL, DMAC } = this.#registers;
    return GCTRL.has('DMA_ENABLE') && !GCTRL.has('ACCESS_BY_AHB') && DMAC.has('ON');
  }

  #cardBytesLeft(): number {
    return this.#state.totalBytes - this.#registers.CBCR.value;
  }

  #guestBytesLeft(): number {
    return Math.max(0, this.#state.totalBytes - this.#registers.BBCR.value);
  }

  /** During a write the card takes each word as it comes. */
  #fifoBytes(): number {
    return this.#state.direction === 'write' ? 0 : Math.min(this.#queue.length, FIFO_BYTES);
  }

  #status(): number {
    const { STAS, FTRGL } = this.#registers;
    const words = Math.ceil(this.#fifoBytes() / 4);
    return STAS.with({
      RX_WATERMARK: words > FTRGL.get('RX_LEVEL'),
      TX_WATERMARK: words <= FTRGL.get('TX_LEVEL'),
      FIFO_EMPTY: words === 0,
      FIFO_FULL: words === FIFO_BYTES / 4,
      CARD_BUSY: this.#ports.card?.busy ?? false,
      DATA_BUSY: this.#state.direction !== null,
      FIFO_LEVEL: words,
    });
  }

  #resetParts(value: number): void {
    const { GCTRL } = this.#registers;
    if (GCTRL.has('SOFT_RESET', value)) {
      this.#commandSent.cancel();
      this.#endTransfer();
    }
    if (GCTRL.has('FIFO_RESET', value)) this.#queue.drop(Infinity);
    if (GCTRL.has('DMA_RESET', value)) this.#rewindDma();
  }

  #acceptCommand(command: number): void {
    const { CMDR, CARG, RINTR } = this.#registers;
    if (!CMDR.has('START', command) || CMDR.has('CLOCK_ONLY', command)) return;
    if (this.#commandSent.pending) {
      RINTR.set('LOCKED', true);
      return;
    }
    Object.assign(this.#state, { command, argument: CARG.value });
    this.#commandSent.after(COMMAND_NANOSECONDS);
  }

  #ask(index: number, argument: number): readonly number[] | null {
    if (this.#registers.CLKCR.has('CARD_CLOCK_ON')) return this.#ports.card?.command(index, argument) ?? null;
    this.guestError('a command while the card clock is off');
    return null;
  }

  #runCommand(): void {
    const { CMDR, RESP, RINTR } = this.#registers;
    const { command, argument, direction } = this.#state;
    const response = this.#ask(CMDR.get('INDEX', command), argument);
    RINTR.set('COMMAND_DONE', true);
    if (direction && CMDR.has('ABORT', command)) {
      this.#endTransfer();
      RINTR.set('DATA_OVER', true);
    }
    if (CMDR.has('RESPONSE', command)) {
      if (!response) {
        RINTR.set('RESPONSE_TIMEOUT', true);
        return;
      }
      if (response.length > 1 !== CMDR.has('LONG_RESPONSE', command)) RINTR.set('RESPONSE_ERROR', true);
      response.toReversed().forEach((word, index) => (RESP[index].value = word));
    }
    if (CMDR.has('DATA', command)) this.#startTransfer(command);
  }

  #startTransfer(command: number): void {
    const { CMDR, BLKSZ, BCNTR, CBCR, BBCR } = this.#registers;
    const direction = CMDR.has('WRITE', command) ? 'write' : 'read';
    const autoStop = CMDR.has('AUTO_STOP', command);
    // A byte count of zero goes on until it is stopped.
    const totalBytes = BCNTR.value || 2 ** 32 - BLKSZ.value;
    Object.assign(this.#state, { direction, autoStop, blockBytes: BLKSZ.value, totalBytes });
    if (direction === 'read') this.#queue.drop(Infinity);
    CBCR.value = 0;
    BBCR.value = this.#queue.length;
    this.#rewindDma();
    if (totalBytes % BLKSZ.value !== 0) {
      this.guestError('the byte count is not a whole number of blocks');
      this.#failTransfer();
    } else if (!this.#usesDma()) {
      this.#serveFifo();
    }
  }

  #endTransfer(): void {
    this.#state.direction = null;
    this.#chunkDue.cancel();
  }

  #failTransfer(): void {
    const { RINTR } = this.#registers;
    RINTR.set(this.#state.direction === 'read' ? 'DATA_TIMEOUT' : 'DATA_CRC_ERROR', true);
    RINTR.set('DATA_OVER', true);
    this.#endTransfer();
  }

  #completeTransfer(): void {
    const { RINTR, RESP } = this.#registers;
    this.#endTransfer();
    RINTR.set('DATA_OVER', true);
    if (!this.#state.autoStop) return;
    const response = this.#ask(STOP_TRANSMISSION, 0);
    if (response) RESP[1].value = response[0];
    RINTR.set('AUTO_STOP_DONE', true);
  }

  #wholeBlocksOf(bytes: number): number {
    const wanted = Math.min(bytes, this.#cardBytesLeft());
    return wanted - (wanted % this.#state.blockBytes);
  }

  #readFromCard(): void {
    const { blockBytes } = this.#state;
    const wanted = this.#wholeBlocksOf(CHUNK_BYTES);
    if (wanted === 0) return;
    const read = this.#queue.add(wanted, (room) => this.#ports.card?.readBlocks(room, blockBytes) ?? 0);
    this.#registers.CBCR.value += read;
    if (read === 0) this.#failTransfer();
  }

  #writeToCard(): void {
    const ready = this.#wholeBlocksOf(this.#queue.length);
    if (ready === 0) return;
    const written = this.#ports.card?.writeBlocks(this.#queue.take(ready), this.#state.blockBytes) ?? 0;
    this.#registers.CBCR.value += written;
    if (written < ready) this.#failTransfer();
    else if (this.#cardBytesLeft() === 0) this.#completeTransfer();
  }

  /** A read is over once the rest of it fits in the FIFO. */
  #serveFifo(): void {
    if (this.#state.direction === 'write') this.#writeToCard();
    if (this.#state.direction !== 'read' || this.#queue.length > FIFO_BYTES) return;
    this.#readFromCard();
    if (this.#cardBytesLeft() === 0 && this.#queue.length <= FIFO_BYTES) this.#completeTransfer();
  }

  #popFifo(size: AccessSize): void {
    const { RINTR, BBCR } = this.#registers;
    if (this.#fifoBytes() === 0) {
      RINTR.set('FIFO_RUN_ERROR', true);
    } else {
      this.#queue.drop(size);
      BBCR.value = (BBCR.value + size) >>> 0;
      if (this.#queue.length > FIFO_BYTES) return;
      this.#serveFifo();
    }
    this.update();
  }

  #pushFifo({ value, size }: Write): void {
    const { RINTR, BBCR } = this.#registers;
    if (this.#state.direction === 'read' || this.#fifoBytes() + size > FIFO_BYTES) {
      RINTR.set('FIFO_RUN_ERROR', true);
      return;
    }
    this.#queue.add(size, (room) => {
      for (let byte = 0; byte < size; byte++) room[byte] = value >>> (8 * byte);
      return size;
    });
    BBCR.value = (BBCR.value + size) >>> 0;
    this.#serveFifo();
  }

  #controlDma(value: number): void {
    const { DMAC } = this.#registers;
    if (DMAC.has('SOFT_RESET', value)) this.#rewindDma();
    if (DMAC.has('REFETCH', value)) this.#state.dmaSuspended = false;
  }

  #rewindDma(): void {
    this.#registers.CHDA.value = this.#registers.DLBA.value;
    Object.assign(this.#state, { descriptorBytes: 0, dmaSuspended: false });
  }

  #moveChunk(): void {
    const { dma } = this.#ports;
    if (!this.#usesDma()) return;
    if (this.#state.direction === 'write') {
      this.#followDescriptors(Math.min(this.#guestBytesLeft(), CHUNK_BYTES), (address, length) =>
        this.#queue.add(length, (room) => {
          dma.readBytes(address, room);
          return length;
        }),
      );
      this.#writeToCard();
    } else {
      if (this.#queue.length === 0) this.#readFromCard();
      this.#followDescriptors(this.#queue.length, (address, length) =>
        dma.writeBytes(address, this.#queue.take(length)),
      );
      if (this.#cardBytesLeft() === 0 && this.#queue.length === 0) this.#completeTransfer();
    }
    // Only a FIFO reset in mid-transfer leaves the card waiting for data that memory has already given.
    if (this.#state.direction && this.#guestBytesLeft() === 0) this.#failTransfer();
  }

  /** Every descriptor takes at least a word, so even a chain that loops comes to an end. */
  #followDescriptors(bytes: number, move: (address: number, length: number) => void): void {
    const { dma } = this.#ports;
    const { CHDA, CBDA, BBCR, IDST } = this.#registers;
    const state = this.#state;
    for (let left = bytes; left > 0;) {
      const [flags, size, buffer, next] = [0, 4, 8, 12].map((offset) => dma.readWord(CHDA.value + offset));
      if (!(flags & DESCRIPTOR.owned)) {
        state.dmaSuspended = true;
        IDST.value = IDST.with({ NO_DESCRIPTOR: true, ABNORMAL: true });
        return;
      }
      const room = Math.max(0, (size & 0xfffc || LARGEST_BUFFER) - state.descriptorBytes);
      const length = Math.min(room, left);
      CBDA.value = buffer;
      move(((buffer & ~3) + state.descriptorBytes) >>> 0, length);
      left -= length;
      state.descriptorBytes += length;
      BBCR.value = (BBCR.value + length) >>> 0;
      if (length === room || this.#guestBytesLeft() === 0) this.#closeDescriptor(flags, size, next);
    }
  }

  #closeDescriptor(flags: number, size: number, next: number): void {
    const { CHDA, DLBA, IDST } = this.#registers;
    this.#ports.dma.writeWord(CHDA.value, flags & ~DESCRIPTOR.owned);
    if (!(flags & DESCRIPTOR.quiet)) {
      IDST.set(this.#state.direction === 'read' ? 'RECEIVED' : 'TRANSMITTED', true);
      IDST.set('NORMAL', true);
    }
    if (!(flags & DESCRIPTOR.chained) && size > 0xffff) this.unmodelled("a descriptor's second buffer");
    if (flags & DESCRIPTOR.endOfRing) CHDA.value = DLBA.value;
    else CHDA.value = flags & DESCRIPTOR.chained ? next : (CHDA.value + DESCRIPTOR.bytes) >>> 0;
    this.#state.descriptorBytes = 0;
  }
}
