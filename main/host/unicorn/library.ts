/** Unicorn 2's C interface. The library is GPL, so it is the user's own copy, loaded only when it is asked for. */
import { createRequire } from 'node:module';
import type Koffi from 'koffi';
import { reasonOf } from '../errors.ts';

const VARIABLE = 'SUNBOARD_UNICORN_LIBRARY';
const FILE_NAMES: Partial<Record<NodeJS.Platform, string>> = { darwin: 'libunicorn.2.dylib', win32: 'unicorn.dll' };

const FUNCTIONS = {
  version: 'uint32_t uc_version(void *, void *)',
  describe: 'const char *uc_strerror(int)',
  open: 'int uc_open(int, int, _Out_ void **)',
  close: 'int uc_close(void *)',
  control: 'int uc_ctl(void *, uint32_t, ...)',
  mapRam: 'int uc_mem_map_ptr(void *, uint64_t, size_t, uint32_t, void *)',
  mapDevices: 'int uc_mmio_map(void *, uint64_t, size_t, void *, uintptr_t, void *, uintptr_t)',
  addHook: 'int uc_hook_add(void *, _Out_ size_t *, int, void *, void *, uint64_t, uint64_t, ...)',
  readRegister: 'int uc_reg_read(void *, int, void *)',
  writeRegister: 'int uc_reg_write(void *, int, const void *)',
  emulate: 'int uc_emu_start(void *, uint64_t, uint64_t, uint64_t, size_t)',
  stop: 'int uc_emu_stop(void *)',
} as const;

export type Library = Record<keyof typeof FUNCTIONS, ReturnType<ReturnType<typeof Koffi.load>['func']>> & {
  readonly koffi: typeof Koffi;
};

/** The error for a library that is missing or will not do. */
export function unusable(reason: string): Error {
  return new Error(
    `--engine unicorn needs the Unicorn 2 library (${reason}); install it (Debian: libunicorn2), or set ${VARIABLE} to its path`,
  );
}

export function loadLibrary(): Library {
  try {
    const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
    const file = koffi.load(process.env[VARIABLE] || (FILE_NAMES[process.platform] ?? 'libunicorn.so.2'));
    const functions = Object.entries(FUNCTIONS).map(([name, prototype]) => [name, file.func(prototype)]);
    const library = { koffi, ...Object.fromEntries(functions) } as Library;
    const major = library.version(null, null) >>> 24;
    if (major !== 2) throw new Error(`this is version ${major}`);
    return library;
  } catch (error) {
    throw unusable(reasonOf(error));
  }
}
