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

export interface Frame<T> {
  readonly node: T;
  readonly edges: readonly T[];
  /** How many of them have been followed. */
  followed: number;
}

/** Visits all that `roots` lead to, each after what it leads to. `onLoop` hears of each edge back into the path. */
export function postOrder<T>(
  roots: readonly T[],
  edgesOf: (node: T) => readonly T[],
  onLoop?: (path: readonly Frame<T>[], start: T) => void,
): T[] {
  const ordered: T[] = [];
  const isFinished = new Map<T, boolean>();
  const path: Frame<T>[] = [];
  const open = (node: T): void => {
    const edges = edgesOf(node);
    isFinished.set(node, edges.length === 0);
    if (edges.length === 0) ordered.push(node);
    else path.push({ node, edges, followed: 0 });
  };
  roots.forEach((root) => {
    if (!isFinished.has(root)) open(root);
    while (path.length > 0) {
      const frame = path[path.length - 1];
      if (frame.followed === frame.edges.length) {
        isFinished.set(frame.node, true);
        ordered.push(frame.node);
        path.pop();
        continue;
      }
      const next = frame.edges[frame.followed++];
      const state = isFinished.get(next);
      if (state === undefined) open(next);
      else if (!state) onLoop?.(path, next);
    }
  });
  return ordered;
}
