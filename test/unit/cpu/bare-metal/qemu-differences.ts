/** Every value on which QEMU 7.2 disagrees with the programs, and why they hold to theirs. */
export const QEMU_DIFFERENCES: readonly { why: string; checks: Partial<Record<string, string[]>> }[] = [
  {
    why: 'The A20 has revision r0p4 and 256 KiB of level 2 cache; QEMU models another chip.',
    checks: { units: ['identification: MIDR', 'identification: level 2 cache', 'debug: DBGDIDR'] },
  },
  {
    why: 'Only our rig has the DMA device.',
    checks: { 'changing-code': ['written_by_dma: after'] },
  },
  {
    why: 'With the Virtualization Extensions, an unaligned access to Device or Strongly-ordered memory always faults.',
    checks: {
      accesses: ['device_memory: with the MMU off', 'device_memory: LDR', 'device_memory: STRH'],
      'second-stage': ['memory_types: but Device at stage 2 prevails'],
    },
  },
  {
    why: 'A 256-bit qualifier asks for 32 bytes; QEMU is content with 16.',
    checks: { accesses: ['neon_qualifiers: 256'] },
  },
  {
    why: 'An aborted load keeps its base register, or it could not be restarted. QEMU has already loaded it.',
    checks: { accesses: ['fault_in_ldm: base of LDRD is kept'] },
  },
  {
    why: 'The architecture gives each of these control bits an effect, and on QEMU it has none.',
    checks: {
      accesses: ['swap: off at reset'],
      'short-tables': ['execute_never: UWXN', 'execute_never: WXN', 'external_aborts: SCR.EA sends it to Monitor mode'],
      security: ['separate_translation: SCR.SIF forbids it'],
      hyp: [
        ...['TID1', 'TID3', 'TIDCP', 'TSW', 'TPC', 'TPU'].map((bit) => `hcr_traps: ${bit}`),
        'other_traps: TPMCR',
        'other_traps: TDRA, 64 bits',
      ],
      units: ['cpacr: ASEDIS', 'nsacr: NSASEDIS', 'nsacr: shows in CPACR', 'hcptr: TASE', 'hcptr: TCPAC'],
    },
  },
  {
    why: 'The fields that NSACR withholds read as zero. QEMU sets every other bit, the reserved ones too.',
    checks: { units: ['nsacr: CPACR reads as closed'] },
  },
  {
    why: 'The domain is checked after the whole walk; QEMU checks it before reading the second level.',
    checks: { 'short-tables': ['domains: a translation fault comes first'] },
  },
  {
    why: 'The short PAR has fields for the memory attributes, which QEMU leaves empty.',
    checks: { 'short-tables': ['translation_operations: write-back, write-allocate'] },
  },
  {
    why: 'A syndrome describes the instruction only for a stage 2 fault. QEMU does so for those of Hyp mode too.',
    checks: { 'long-tables': ['hyp_mode: unmapped', 'hyp_mode: HSCTLR.A'] },
  },
  {
    why: 'A stage 2 fault during a stage 1 walk reports the level of stage 2. QEMU gives that of stage 1.',
    checks: {
      'second-stage': [
        'guest_tables: unmapped',
        'guest_tables: for a translation operation',
        'guest_tables: HCR.PTW refuses Device memory',
      ],
    },
  },
  {
    why: 'HSR always has a long-format fault code. QEMU gives the reserved 0x3f.',
    checks: { hyp: ['general_exceptions: alignment'] },
  },
  {
    why: 'HCR.TGE routes interrupts only from ARMv8 on.',
    checks: { hyp: ['general_exceptions: interrupts are not among them'] },
  },
  {
    why: 'The Secure state has no Hyp mode, and reaches its registers only from Monitor mode with SCR.NS set.',
    checks: { security: ['secure_only: but has no HVC', "secure_only: nor Hyp's registers"] },
  },
  {
    why: 'WFE never waits on QEMU. That is allowed, but a Cortex-A7 does wait.',
    checks: {
      hyp: ['instruction_traps: WFE'],
      'two-cores': [
        'wait_for_event: one event serves one WFE',
        'event_stream: rising edge',
        'event_stream: falling edge',
      ],
    },
  },
  {
    why: 'A Cortex-A7 counts instructions; QEMU does so only with -icount.',
    checks: { units: ['performance: instructions'] },
  },
];
