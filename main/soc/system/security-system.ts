import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits, type Register, type Write } from '../../core/registers.ts';
import type { Line } from '../../core/signal.ts';
import {
  AES,
  DES,
  HASH_BLOCK_WORDS,
  increment,
  MD5,
  randomGroup,
  SEED_WORDS,
  SHA1,
  TRIPLE_DES,
  xor,
  type Cipher,
  type Hash,
  type Words,
} from './security-system-algorithms.ts';

export interface SecuritySystemPorts extends Context {
  /** SPI 54. */
  readonly interrupt: Line;
}

const FIFO_WORDS = 32;
/** By SS_METHOD. */
const CIPHERS: Partial<Record<number, Cipher>> = { 0: AES, 1: DES, 2: TRIPLE_DES };
const HASHES: Partial<Record<number, Hash>> = { 3: SHA1, 4: MD5 };
const PRNG = 5;
const MODE = { ecb: 0, cbc: 1, counter: 2, ciphertextStealing: 3 };
/** By AES_KEY_SIZE and CNT_WIDTH; the reserved last value acts as the one before it. */
const AES_KEY_WORDS = [4, 6, 8, 8];
const COUNTER_BYTES = [2, 4, 8, 8];

function valuesOf(registers: readonly Register<never>[], count: number): number[] {
  return registers.slice(0, count).map(({ value }) => value);
}

function store(registers: readonly Register<never>[], words: Words): void {
  words.forEach((word, index) => (registers[index].value = word >>> 0));
}

/** The cipher, hash and random number engine (manual 1.16), at 0x01C15000. It keeps pace with its FIFOs. */
export class SecuritySystem extends Device {
  readonly #ports: SecuritySystemPorts;
  readonly #registers = this.declareRegisters({
    SS_CTL: {
      offset: 0x00,
      fields: {
        SS_ENABLE: bit(0),
        PRNG_START: bit(1, 'pulse'),
        DATA_END: bit(2, 'pulse'),
        SS_METHOD: bits(6, 4),
        DECRYPT: bit(7),
        AES_KEY_SIZE: bits(9, 8),
        CNT_WIDTH: bits(11, 10),
        SS_OP_MODE: bits(13, 12),
        ARBITRARY_IV: bit(14),
        PRNG_CONTINUOUS: bit(15),
        DIE_ID: bits(18, 16, 'ro'),
        SKEY_SELECT: bits(27, 24),
      },
      write: (write): void => this.#control(write),
    },
    SS_KEY: {
      offset: 0x04,
      count: 8,
      write: (): void => {
        if (this.#generating()) this.#state.output = [];
      },
    },
    SS_IV: { offset: 0x24, count: 4 },
    SS_CNT: { offset: 0x34, count: 4 },
    SS_FCSR: {
      offset: 0x44,
      reset: 0x60000f0f,
      fields: {
        TX_TRIG_LEVEL: bits(4, 0),
        RX_TRIG_LEVEL: bits(12, 8),
        TX_AVAILABLE: bits(21, 16, 'ro'),
        TX_STATUS: bit(22, 'ro'),
        RX_ROOM: bits(29, 24, 'ro'),
        RX_STATUS: bit(30, 'ro'),
      },
    },
    SS_ICSR: {
      offset: 0x48,
      fields: {
        TX_ENABLE: bit(0),
        RX_ENABLE: bit(2),
        DRQ_ENABLE: bit(4),
        TX_PENDING: bit(8, 'ro'),
        RX_PENDING: bit(10, 'ro'),
      },
    },
    SS_MD: { offset: 0x4c, count: 5, access: 'ro' },
    SS_CTS_LEN: { offset: 0x60 },
    SS_RXFIFO: { offset: 0x200, access: 'pulse', write: ({ value }): void => this.#push(value) },
    SS_TXFIFO: {
      offset: 0x204,
      access: 'ro',
      read: (): number => this.#available().at(0) ?? 0,
      afterRead: (): void => this.#pop(),
    },
  });
  readonly #state = this.declareState(() => ({
    input: [] as number[],
    output: [] as number[],
    /** What one block hands to the next: a cipher's last block or counter, or the digest so far. */
    chain: [] as number[],
  }));

  constructor(name: string, ports: SecuritySystemPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  protected override update(): void {
    const { SS_CTL, SS_FCSR, SS_ICSR } = this.#registers;
    this.#process();
    const room = FIFO_WORDS - this.#state.input.length;
    const available = this.#available().length;
    SS_FCSR.value = SS_FCSR.with({
      RX_ROOM: room,
      RX_STATUS: room > 0,
      TX_AVAILABLE: available,
      TX_STATUS: available > 0,
    });
    SS_ICSR.set('RX_PENDING', SS_CTL.has('SS_ENABLE') && room > SS_FCSR.get('RX_TRIG_LEVEL'));
    SS_ICSR.set('TX_PENDING', available > SS_FCSR.get('TX_TRIG_LEVEL'));
    if (SS_ICSR.has('DRQ_ENABLE')) this.unmodelled('DMA requests');
    this.#ports.interrupt.set(
      (SS_ICSR.has('RX_PENDING') && SS_ICSR.has('RX_ENABLE')) ||
        (SS_ICSR.has('TX_PENDING') && SS_ICSR.has('TX_ENABLE')),
    );
  }

  #control({ value, previous }: Write): void {
    const { SS_CTL, SS_MD } = this.#registers;
    const method = SS_CTL.get('SS_METHOD');
    const continuing = SS_CTL.has('SS_ENABLE', previous & SS_CTL.value) && SS_CTL.get('SS_METHOD', previous) === method;
    if (!continuing) Object.assign(this.#state, { input: [], output: [], chain: this.#firstChain() });
    if (!SS_CTL.has('SS_ENABLE')) return;
    if (CIPHERS[method] && SS_CTL.has('SKEY_SELECT')) this.unmodelled('keys from the security ID');
    if (CIPHERS[method] && SS_CTL.get('SS_OP_MODE') === MODE.ciphertextStealing) this.unmodelled('ciphertext stealing');
    if (method > PRNG) this.guestError('a reserved method');
    if (method === PRNG && SS_CTL.has('PRNG_START', value) && !this.#generating()) store(SS_MD, this.#generate());
    if (HASHES[method] && SS_CTL.has('DATA_END', value)) {
      if (this.#state.input.length > 0) this.guestError('a message that is not padded to whole blocks');
      store(SS_MD, this.#state.chain);
    }
  }

  #firstChain(): number[] {
    const { SS_CTL, SS_IV, SS_CNT } = this.#registers;
    const method = SS_CTL.get('SS_METHOD');
    const hash = HASHES[method];
    if (hash)
      return SS_CTL.has('ARBITRARY_IV') ? valuesOf([...SS_IV, ...SS_CNT], hash.initial.length) : [...hash.initial];
    return valuesOf(SS_CTL.get('SS_OP_MODE') === MODE.counter ? SS_CNT : SS_IV, CIPHERS[method]?.blockWords ?? 0);
  }

  #push(word: number): void {
    if (!this.#registers.SS_CTL.has('SS_ENABLE')) return;
    if (this.#state.input.length < FIFO_WORDS) this.#state.input.push(word);
    else this.guestError('a write to the full RX FIFO');
  }

  #pop(): void {
    if (this.#state.output.length === 0 && this.#generating()) this.#state.output = this.#generate();
    this.#state.output.shift();
    this.update();
  }

  #process(): void {
    const state = this.#state;
    const method = this.#registers.SS_CTL.get('SS_METHOD');
    const [hash, cipher] = [HASHES[method], CIPHERS[method]];
    if (hash && state.input.length >= HASH_BLOCK_WORDS) {
      state.chain = hash.compress(state.chain, state.input.splice(0, HASH_BLOCK_WORDS));
    }
    while (cipher && state.input.length >= cipher.blockWords && state.output.length + cipher.blockWords <= FIFO_WORDS) {
      state.output.push(...this.#crypt(cipher, state.input.splice(0, cipher.blockWords)));
    }
  }

  #crypt(cipher: Cipher, block: number[]): number[] {
    const { SS_CTL, SS_KEY } = this.#registers;
    const state = this.#state;
    const { chain } = state;
    const key = valuesOf(SS_KEY, cipher.keyWords ?? AES_KEY_WORDS[SS_CTL.get('AES_KEY_SIZE')]);
    const direction = SS_CTL.has('DECRYPT') ? 'decrypt' : 'encrypt';
    const mode = SS_CTL.get('SS_OP_MODE');
    if (mode === MODE.ecb) return cipher.run(direction, key, block);
    if (mode === MODE.counter) {
      state.chain = increment(chain, COUNTER_BYTES[SS_CTL.get('CNT_WIDTH')]);
      return xor(block, cipher.run('encrypt', key, chain));
    }
    if (direction === 'encrypt') return (state.chain = cipher.run(direction, key, xor(block, chain)));
    state.chain = block;
    return xor(cipher.run(direction, key, block), chain);
  }

  #generating(): boolean {
    const { SS_CTL } = this.#registers;
    return SS_CTL.has('SS_ENABLE') && SS_CTL.get('SS_METHOD') === PRNG && SS_CTL.has('PRNG_CONTINUOUS');
  }

  /** A random group is drawn only when its first word is read, for the seed may be written after the enable bit. */
  #available(): Words {
    const { output } = this.#state;
    return output.length === 0 && this.#generating()
      ? randomGroup(valuesOf(this.#registers.SS_KEY, SEED_WORDS)).group
      : output;
  }

  #generate(): number[] {
    const { SS_KEY } = this.#registers;
    const { group, nextSeed } = randomGroup(valuesOf(SS_KEY, SEED_WORDS));
    store(SS_KEY, nextSeed);
    return group;
  }
}
