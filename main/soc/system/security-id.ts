import type { Context } from '../../core/component.ts';
import { Device } from '../../core/device.ts';
import { bit, bits } from '../../core/registers.ts';

/** The chip's ID, then "Sunboard" in ASCII and a serial number. U-Boot derives the Ethernet address from it. */
const ROOT_KEY = [0x16516601, 0x626e7553, 0x6472616f, 0x00a20001];

/** The fuses (manual 1.18), with only the root key burnt. */
export class SecurityId extends Device {
  constructor(name: string, context: Context) {
    super(name, context);
    const { SID_PRCTL, SID_RKEY } = this.declareRegisters({
      SID_ROOT_KEY: { offset: 0x00, count: ROOT_KEY.length, access: 'ro', read: (word) => ROOT_KEY[word] },
      SID_BKEY: { offset: 0x10, count: 4, access: 'ro' },
      SID_JKEY: { offset: 0x20, count: 2, access: 'ro' },
      SID_CKEY: { offset: 0x28, access: 'ro' },
      SID_GENERAL_KEY: { offset: 0x2c, count: 5, access: 'ro' },
      SID_PRCTL: {
        offset: 0x40,
        fields: {
          PG_INDEX: bits(24, 16),
          OP_LOCK: bits(15, 8),
          READ_START: bit(1, 'pulse'),
          PG_START: bit(0, 'pulse'),
        },
        write: ({ value }): void => {
          if (SID_PRCTL.has('PG_START', value)) this.unmodelled('burning fuses');
          if (SID_PRCTL.has('READ_START', value)) SID_RKEY.value = ROOT_KEY[SID_PRCTL.get('PG_INDEX') >>> 2] ?? 0;
        },
      },
      SID_PKEY: { offset: 0x50 },
      SID_RKEY: { offset: 0x60, access: 'ro' },
      // Linux reads the whole 512 bytes, gaps included.
      SID_RESERVED_44: { offset: 0x44, count: 3, access: 'ro' },
      SID_RESERVED_54: { offset: 0x54, count: 3, access: 'ro' },
      SID_RESERVED_64: { offset: 0x64, count: 7, access: 'ro' },
      SID_HDCP_KEY: { offset: 0x80, count: 72, access: 'ro' },
      SID_HIGH_GENERAL_KEY: { offset: 0x1a0, count: 24, access: 'ro' },
    });
  }
}
