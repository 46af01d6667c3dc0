/** The main crystal. */
export const OSC24M_HERTZ = 24_000_000;

/** The low-speed oscillator. Its crystal and its RC stand-in are both taken to be exact. */
export const LOSC_HERTZ = 32_768;
