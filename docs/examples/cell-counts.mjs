// A back end that lists how many cells of each type each component has.
export const backends = [
  {
    name: "cell-counts",
    summary: "the number of cells of each type",
    emit(program) {
      const counts = new Map();
      for (const component of program.components.values()) {
        for (const cell of component.cells.values()) {
          const key = `${component.name} ${cell.prototype}`;
          counts.set(key, (counts.get(key) ?? 0) + 1);
        }
      }
      return Array.from(counts, ([key, count]) => `${key} ${count}\n`).join("");
    },
  },
];
