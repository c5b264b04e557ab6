export interface PassTime {
  readonly name: string;
  readonly milliseconds: number;
  readonly hasChanged: boolean;
}

/** What `--time-passes` prints. */
export function timeTable(times: readonly PassTime[]): string {
  const total = times.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  const row = (milliseconds: number, label: string): string =>
    `${milliseconds.toFixed(1).padStart(9)}  ${(total === 0 ? 0 : (100 * milliseconds) / total).toFixed(1).padStart(5)}%  ${label}\n`;
  const rows = times.map(({ name, milliseconds, hasChanged }) =>
    row(milliseconds, hasChanged ? name : `${name} (no change)`),
  );
  return `       ms   share  pass\n${rows.join("")}${row(total, "total")}`;
}
