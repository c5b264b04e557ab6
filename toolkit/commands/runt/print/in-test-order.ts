import type { Test } from "../pick/pick-tests.js";

export interface Orderer<T> {
  /** Undefined for a test with nothing to show. */
  put(test: Test, item: T | undefined): void;
  /** Passes on what still waits for a test that never finished. */
  flush(): void;
}

/** Takes an item for each test as they finish, and passes the items on in the order of `tests`. */
export function inTestOrder<T>(tests: readonly Test[], emit: (item: T) => void): Orderer<T> {
  const early = new Map<Test, T | undefined>();
  let next = 0;
  const emitNext = (): void => {
    const test = tests[next++];
    const item = early.get(test);
    early.delete(test);
    if (item !== undefined) emit(item);
  };
  return {
    put(test, item) {
      early.set(test, item);
      while (early.has(tests[next])) emitNext();
    },
    flush() {
      while (early.size > 0) emitNext();
    },
  };
}
