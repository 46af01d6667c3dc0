/** Packs the name of a 32-bit register of coprocessor 14 or 15 into one number. */
export function registerKey(coprocessor: number, opc1: number, crn: number, crm: number, opc2: number): number {
  return ((coprocessor - 14) << 14) | (opc1 << 11) | (crn << 7) | (crm << 3) | opc2;
}

export function unpackKey(key: number): Record<'coprocessor' | 'opc1' | 'crn' | 'crm' | 'opc2', number> {
  return {
    coprocessor: 14 + (key >> 14),
    opc1: (key >> 11) & 7,
    crn: (key >> 7) & 15,
    crm: (key >> 3) & 15,
    opc2: key & 7,
  };
}

type CacheTrap = 'unification' | 'coherency' | 'setAndWay';

function operation(
  name: string,
  crm: number,
  opc2: number,
  trap?: CacheTrap,
): { name: string; key: number; trap?: CacheTrap } {
  return { name, key: registerKey(15, 0, 7, crm, opc2), trap };
}

/** Cache and predictor maintenance, which has no effect here, with the HCR bit that traps each. */
export const CACHE_OPERATIONS = [
  operation('ICIALLUIS', 1, 0, 'unification'),
  operation('BPIALLIS', 1, 6),
  operation('ICIALLU', 5, 0, 'unification'),
  operation('ICIMVAU', 5, 1, 'unification'),
  operation('BPIALL', 5, 6),
  operation('BPIMVA', 5, 7),
  operation('DCIMVAC', 6, 1, 'coherency'),
  operation('DCISW', 6, 2, 'setAndWay'),
  operation('DCCMVAC', 10, 1, 'coherency'),
  operation('DCCSW', 10, 2, 'setAndWay'),
  operation('DCCMVAU', 11, 1, 'unification'),
  operation('DCCIMVAC', 14, 1, 'coherency'),
  operation('DCCISW', 14, 2, 'setAndWay'),
];
