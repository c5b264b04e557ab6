/** The least count in (`good`, `bad`] that fails, given that `good` does not and `bad` does. */
export async function firstFailing(
  good: number,
  bad: number,
  fails: (count: number) => Promise<boolean>,
): Promise<number> {
  let [low, high] = [good, bad];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (await fails(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * The items, in order, that the failure needs, given that all of them together fail. The shortest failing prefix ends
 * in one that is needed, so k of n take about k log n tests.
 */
export async function neededItems<T>(
  items: readonly T[],
  fails: (chosen: readonly T[]) => Promise<boolean>,
): Promise<T[]> {
  const needed: T[] = [];
  let rest = items.length;
  while (rest > 0 && !(await fails(needed))) {
    rest = (await firstFailing(0, rest, (count) => fails([...items.slice(0, count), ...needed]))) - 1;
    needed.unshift(items[rest]);
  }
  return needed;
}
