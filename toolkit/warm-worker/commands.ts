import type { Command } from "../command/io.js";

/** The commands that a warm worker can run, by their name in package.json. Each loads when it is first called. */
export const WARM_COMMANDS: ReadonlyMap<string, () => Promise<Command>> = new Map([
  ["calyx", async () => (await import("../calyx/command.js")).calyx],
  ["calyx-pass-explorer", async () => (await import("../explorer/command.js")).explorer],
  ["cider", async () => (await import("../cider/command.js")).cider],
  ["data-gen", async () => (await import("../data-gen/command.js")).dataGen],
  ["flag-compare", async () => (await import("../flag-compare/command.js")).flagCompare],
  ["fud", async () => (await import("../driver/fud.js")).fud],
  ["fud2", async () => (await import("../driver/fud2.js")).fud2],
]);
