import { setFlagsFromString } from 'node:v8';

/** On a large machine V8 lets the heap grow to four times what is alive. Collecting at two times costs little. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=100');
}
