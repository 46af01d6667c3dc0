import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';
import { withUndocumented } from '../system/undocumented.ts';

/**
 * The DRAM controller, which the manual does not describe; the names are U-Boot's. Initialisation, training and
 * calibration succeed at once. The memory itself is on the bus and works whatever the timings are.
 */
export class DramController extends Device {
  readonly #registers = this.declareRegisters({
    SDR_CCR: { offset: 0x000, fields: withUndocumented({ INIT: bit(31, 'pulse'), DATA_TRAINING: bit(30, 'pulse') }) },
    SDR_DCR: {
      offset: 0x004,
      fields: withUndocumented({
        EXECUTE_COMMAND: bit(31, 'pulse'),
        RANKS: bits(11, 10),
        BUS_WIDTH: bits(8, 6),
        CHIP_DENSITY: bits(5, 3),
        IO_WIDTH: bits(2, 1),
        DDR3: bit(0),
      }),
    },
    SDR_IOCR: { offset: 0x008 },
    SDR_CSR: { offset: 0x00c, fields: { DTIERR: bit(21, 'ro'), DTERR: bit(20, 'ro') } },
    SDR_DRR: { offset: 0x010 },
    SDR_TPR: { offset: 0x014, count: 3 },
    SDR_GDLLCR: { offset: 0x020 },
    SDR_RSLR: { offset: 0x04c, count: 2 },
    SDR_RDGR: { offset: 0x05c, count: 2 },
    SDR_ODTCR: { offset: 0x098 },
    SDR_DTR: { offset: 0x09c, count: 2 },
    SDR_DTAR: { offset: 0x0a4 },
    SDR_ZQCR0: {
      offset: 0x0a8,
      fields: withUndocumented({ ZCAL: bit(31, 'pulse'), ZDEN: bit(28), IMP_DIV: bits(27, 20) }),
      write: ({ value }): void => {
        const { SDR_ZQCR0, SDR_ZQSR } = this.#registers;
        if (SDR_ZQCR0.has('ZCAL', value)) SDR_ZQSR.set('ZDONE', true);
      },
    },
    SDR_ZQCR1: { offset: 0x0ac },
    SDR_ZQSR: { offset: 0x0b0, fields: { ZDONE: bit(31, 'ro') } },
    SDR_IDCR: { offset: 0x0b4 },
    SDR_MR: { offset: 0x1f0 },
    SDR_EMR: { offset: 0x1f4, count: 3 },
    SDR_DLLCTR: { offset: 0x200 },
    SDR_DLLCR: { offset: 0x204, count: 5 },
    SDR_DQTR: { offset: 0x218, count: 4 },
    SDR_DQSTR: { offset: 0x228 },
    SDR_DQSBTR: { offset: 0x22c },
    SDR_MCR: { offset: 0x230 },
    SDR_PPWRSCTL: { offset: 0x23c, fields: { KEY: bits(31, 16, 'pulse'), PAD_HOLD: bit(0) } },
    SDR_APR: { offset: 0x240 },
    SDR_PLDTR: { offset: 0x244 },
    SDR_HPCR: { offset: 0x250, count: 32 },
    SDR_CSEL: { offset: 0x2e0 },
  });
}
