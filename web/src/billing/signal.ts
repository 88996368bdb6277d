import { useSyncExternalStore } from 'react';

interface Signal<Value> {
  get: () => Value;
  set: (next: Value) => void;
  useValue: () => Value;
}

/** A value that code outside React sets, and that components follow. */
export function signal<Value>(value: Value): Signal<Value> {
  const listeners = new Set<() => void>();
  const subscribe = (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };
  return {
    get: () => value,
    set: (next) => {
      value = next;
      for (const listener of listeners) listener();
    },
    useValue: () => useSyncExternalStore(subscribe, () => value),
  };
}
