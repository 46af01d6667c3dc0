/** What the engine has done since it was made. None of it is guest state. */
export class Counters {
  /** Instructions that ran in the interpreter; the rest ran compiled. */
  interpreted = 0;
  /** Exits from compiled code for one instruction that it leaves to the interpreter. */
  handovers = 0;
  systemCalls = 0;
  /** Data accesses that the TLB could not serve, and those of them that needed a table walk. */
  slowAccesses = 0;
  dataWalks = 0;
  fetchWalks = 0;
  turns = 0;
  modules = 0;
  regions = 0;
  compiledInstructions = 0;
  /** Host time spent compiling, on the compiler's thread. */
  compileNanoseconds = 0;
  /** Pages whose compiled code a write has dropped. */
  invalidations = 0;
}
