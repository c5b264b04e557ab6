import type { Command } from "../../../host/command/io.js";

export { runCommand } from "../../../host/command/run-in-process.js";

/** The commands that a warm worker imports, by their name in package.json. Each loads when it is first called. */
export const WARM_COMMANDS: ReadonlyMap<string, () => Promise<Command>> = new Map([
  ["calyx-pass-explorer", async () => (await import("../../explorer/command.js")).explorer],
  ["cider", async () => (await import("../../cider/command.js")).cider],
  ["cider-data-converter", async () => (await import("../../cider-data-converter/command.js")).ciderDataConverter],
  ["data-gen", async () => (await import("../../data-gen/command.js")).dataGen],
  ["flag-compare", async () => (await import("../../flag-compare/command.js")).flagCompare],
  ["fud", async () => (await import("../../fud2/fud.js")).fud],
  ["fud2", async () => (await import("../../fud2/fud2.js")).fud2],
]);

/** `calyx` is not among those imported: worker.ts loads it from its saved bytecode. */
export function runsInWorker(name: string): boolean {
  return name === "calyx" || WARM_COMMANDS.has(name);
}
