export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

export function increment<K>(counts: Map<K, number>, key: K, step = 1): number {
  const count = (counts.get(key) ?? 0) + step;
  counts.set(key, count);
  return count;
}

/** Returns whether `item` was new. It takes one look-up, where `has` and `add` take two. */
export function addIfNew<T>(set: Set<T>, item: T): boolean {
  const { size } = set;
  return set.add(item).size > size;
}

/** The value under `key`, computed on first use. */
export function memoized<K, V>(table: Map<K, V>, key: K, compute: () => V): V {
  let value = table.get(key);
  if (value === undefined) {
    value = compute();
    table.set(key, value);
  }
  return value;
}

/** `compute`, run once for each argument. The IR is immutable, so an answer stays true, and serves later passes too. */
export function derived<K extends object, V extends object>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
}

/** `compute`, which is not run again when it is given the same argument twice in a row. */
export function rememberingLast<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  let lastKey: K | undefined;
  let lastValue: V;
  return (key) => {
    if (key !== lastKey) lastValue = compute(key);
    lastKey = key;
    return lastValue;
  };
}

/** The value under a name that loading has already checked. */
export function lookUp<V>(table: ReadonlyMap<string, V>, name: string): V {
  const value = table.get(name);
  if (value === undefined) throw new Error(`${name} is not defined`);
  return value;
}

export function byName<V extends { readonly name: string }>(values: Iterable<V>): Map<string, V> {
  const table = new Map<string, V>();
  for (const value of values) table.set(value.name, value);
  return table;
}

/** `after`, or `before` if they hold the same items: what a pass leaves alone keeps its identity. */
export function unlessSame<T>(before: readonly T[], after: readonly T[]): readonly T[] {
  if (before === after || before.length !== after.length) return after;
  for (let index = 0; index < before.length; index++) if (before[index] !== after[index]) return after;
  return before;
}

/** Replaces each value, or drops it for undefined. Returns `table` if nothing changed. */
export function mapValues<V>(
  table: ReadonlyMap<string, V>,
  replace: (value: V) => V | undefined,
): ReadonlyMap<string, V> {
  let changed: Map<string, V> | undefined;
  table.forEach((value, name) => {
    const replacement = replace(value);
    if (replacement === value) return;
    changed ??= new Map(table);
    if (replacement === undefined) changed.delete(name);
    else changed.set(name, replacement);
  });
  return changed ?? table;
}

/** The index of the first item that passes `test`, or the length. All the items after that one must pass too. */
export function firstIndex<T>(items: readonly T[], test: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
