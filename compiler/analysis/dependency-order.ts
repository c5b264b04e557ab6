export interface Ordering {
  /** Each node after those that it depends on, as far as cycles allow. */
  readonly order: readonly number[];
  /** For a node on a cycle, a number that it shares with the others on it; otherwise -1. */
  readonly cycleOf: Int32Array;
}

/** Tarjan's strongly connected components, with a stack of its own. Nodes without `dependencies` are left out. */
export function orderByDependencies(dependencies: readonly (readonly number[] | undefined)[]): Ordering {
  const count = dependencies.length;
  const [found, lowest, nextEdge] = [new Int32Array(count), new Int32Array(count), new Int32Array(count)];
  const cycleOf = new Int32Array(count).fill(-1);
  const isPlaced = new Uint8Array(count);
  const [order, path, waiting]: number[][] = [[], [], []];
  let clock = 0;
  for (let root = 0; root < count; root++) {
    if (dependencies[root] && found[root] === 0) path.push(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      const edges = dependencies[node] ?? [];
      if (found[node] === 0) found[node] = lowest[node] = ++clock;
      if (nextEdge[node] < edges.length) {
        const other = edges[nextEdge[node]];
        if (found[other] === 0) {
          path.push(other);
          continue;
        }
        if (!isPlaced[other]) lowest[node] = Math.min(lowest[node], lowest[other]);
        nextEdge[node]++;
        continue;
      }
      waiting.push(node);
      path.pop();
      if (lowest[node] < found[node]) continue;
      let first = waiting.length - 1;
      while (first > 0 && found[waiting[first - 1]] > found[node]) first--;
      const isCycle = first < waiting.length - 1 || edges.includes(node);
      for (const member of waiting.splice(first)) {
        isPlaced[member] = 1;
        if (isCycle) cycleOf[member] = node;
        order.push(member);
      }
    }
  }
  return { order, cycleOf };
}
