/** Edits that turn `a` into `b`, where swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}

/** The candidate that `name` is most likely a misspelling of. */
export function nearestName(
  name: string,
  candidates: Iterable<string>,
  mostEdits = Math.min(4, Math.max(1, Math.round(name.length / 3))),
): string | undefined {
  let nearest: string | undefined;
  let bound = mostEdits + 1;
  if (name.length > 200) return undefined;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= bound) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bound) [nearest, bound] = [candidate, distance];
  }
  return nearest;
}

/** Advice for an unknown name: the nearest one, or else the choices when they are few. */
export function suggestName(name: string, candidates: Iterable<string>): string | undefined {
  const choices = [...candidates];
  const nearest = nearestName(name, choices);
  if (nearest !== undefined) return `did you mean ${nearest}?`;
  return choices.length > 0 && choices.length <= 12 ? `the choices are ${choices.join(", ")}` : undefined;
}
