import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import type { CoreLink } from '../../core/links.ts';
import { bit, bits } from '../../core/registers.ts';

export interface CpuConfigPorts extends Context {
  readonly cores: readonly CoreLink[];
  /** Core 0 leaves reset into the boot ROM. */
  runBootRom(): void;
}

const RESET_FIELDS = { CORE_RESET: bit(1), RESET: bit(0) };
const OUT_OF_RESET = 0b11;
const CORE_STRIDE = 0x40;

/** Reset, power and status of the two cores (manual 1.4; U-Boot's PSCI code for the power switch). */
export class CpuConfig extends Device {
  readonly #ports: CpuConfigPorts;
  /** `held` latches a reset or a power cut until it has been applied, so that even a short pulse restarts a core. */
  readonly #state = this.declareState(() => ({ running: [true, false], held: [false, false] as boolean[] }));
  readonly #switchCores = this.declareAlarm('switchCores', () => this.#applyResets());

  readonly #registers = this.declareRegisters({
    CPU0_RST_CTRL: { offset: 0x40, reset: OUT_OF_RESET, fields: RESET_FIELDS, write: (): void => this.#noteResets() },
    CPU1_RST_CTRL: { offset: 0x80, fields: RESET_FIELDS, write: (): void => this.#noteResets() },
    CPU_CTRL_REG: { offset: 0x44, count: 2, stride: CORE_STRIDE, fields: { CP15_WRITE_DISABLE: bit(0) } },
    CPU_STATUS_REG: {
      offset: 0x48,
      count: 2,
      stride: CORE_STRIDE,
      fields: { STANDBYWFI: bit(2, 'ro'), STANDBYWFE: bit(1, 'ro'), SMP_AMP: bit(0, 'ro') },
      read: (core): number => this.#status(core),
    },
    GENER_CTRL_REG: {
      offset: 0x184,
      reset: 0x20,
      fields: { CFGSDISABLE: bit(8), L2_RST: bit(5), L2_RST_DISABLE: bit(4), L1_RST_DISABLE: bits(1, 0) },
    },
    EVENT_IN: {
      offset: 0x190,
      fields: { EVENT_IN: bit(0) },
      write: ({ value }): void => {
        if (value & 1) this.unmodelled('waking the cores through EVENT_IN');
      },
    },
    SUPER_STANDBY_FLAG: { offset: 0x1a0 },
    // Where the boot ROM sends core 1.
    PRIVATE_REG: { offset: 0x1a4 },
    PRIVATE_REG1: { offset: 0x1a8 },
    CPU1_PWR_CLAMP: { offset: 0x1b0, fields: { CLAMP: bits(7, 0) }, write: (): void => this.#noteResets() },
    CPU1_PWROFF: { offset: 0x1b4, fields: { POWER_OFF: bit(0) }, write: (): void => this.#noteResets() },
    DBG_CTRL1: { offset: 0x1e4 },
  });

  constructor(name: string, ports: CpuConfigPorts) {
    super(name, ports);
    this.#ports = ports;
  }

  #released(core: number): boolean {
    const { CPU0_RST_CTRL, CPU1_RST_CTRL, CPU1_PWR_CLAMP, CPU1_PWROFF } = this.#registers;
    if (core === 0) return CPU0_RST_CTRL.value === OUT_OF_RESET;
    return CPU1_RST_CTRL.value === OUT_OF_RESET && !CPU1_PWR_CLAMP.has('CLAMP') && !CPU1_PWROFF.has('POWER_OFF');
  }

  /** A core may be resetting itself, so the change waits for the end of its turn. */
  #noteResets(): void {
    this.#state.held = this.#state.held.map((held, core) => held || !this.#released(core));
    this.#switchCores.after(0);
  }

  #applyResets(): void {
    const { running, held } = this.#state;
    this.#ports.cores.forEach((link, core) => {
      if (held[core] && running[core]) {
        link.stop();
        running[core] = false;
      }
      held[core] = false;
      if (running[core] || !this.#released(core)) return;
      running[core] = true;
      if (core === 0) this.#ports.runBootRom();
      else link.start(this.#registers.PRIVATE_REG.value);
    });
  }

  #status(core: number): number {
    if (!this.#state.running[core]) return 0;
    const { waitingForInterrupt, waitingForEvent, coherent } = this.#ports.cores[core];
    const status = this.#registers.CPU_STATUS_REG[core];
    return status.with({ STANDBYWFI: waitingForInterrupt, STANDBYWFE: waitingForEvent, SMP_AMP: coherent });
  }
}
