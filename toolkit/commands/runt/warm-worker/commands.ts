import type { Command } from "../../../host/command/io.js";

export { runCommand } from "../../../host/command/run-in-process.js";

/** The commands that a warm worker imports as modules, by their name in package.json. Each loads when it is first called. */
export const WARM_COMMANDS: ReadonlyMap<string, () => Promise<Command>> = new Map([
  ["calyx-gen", async () => (await import("../../calyx-gen/command.js")).calyxGen],
  ["calyx-pass-explorer", async () => (await import("../../explorer/command.js")).explorer],
  ["cider-data-converter", async () => (await import("../../cider-data-converter/command.js")).ciderDataConverter],
  ["data-gen", async () => (await import("../../data-gen/command.js")).dataGen],
  ["flag-compare", async () => (await import("../../flag-compare/command.js")).flagCompare],
  ["fud", async () => (await import("../../fud2/fud.js")).fud],
  ["fud2", async () => (await import("../../fud2/fud2.js")).fud2],
  ["mrxl", async () => (await import("../../mrxl/command.js")).mrxl],
]);
