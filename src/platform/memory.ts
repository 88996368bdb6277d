import { setFlagsFromString } from 'node:v8';

/** Call it before Prisma is loaded. */
export function keepMemorySmall(): void {
  // On a large machine V8 lets the heap grow to four times what is alive. Collecting at two times costs little.
  setFlagsFromString('--heap-growing-percent=100');
  // Optimising Prisma's query compiler takes over 100 MB, and the hot path does not use it.
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
}
