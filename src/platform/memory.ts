import { setFlagsFromString } from 'node:v8';

/** Call it before Prisma is loaded. */
export function keepMemorySmall(): void {
  // On a large machine V8 lets the heap grow to four times what is alive. Collecting sooner costs little.
  setFlagsFromString('--heap-growing-percent=50');
  // A request outlives a few young collections while it waits for its batch, and V8 would then make all later ones old.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // Optimising Prisma's query compiler takes over 100 MB, and the hot path does not use it.
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
}
