/** The files of hex words that a design loads its memories from and saves them to. */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { memoryFileStem } from "../../../compiler/backends/verilog/identifiers.js";
import { failRun } from "../../host/processes/run-failure.js";
import type { Data, Memories, Memory } from "../data-format/memories.js";
import type { Word } from "../data-format/word-text.js";

export function writeMemoryFiles(folder: string, data: Data): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, { words }] of data) {
    writeFileSync(
      join(folder, `${memoryFileStem(name)}.dat`),
      `${words.map((word) => word.toString(16)).join("\n")}\n`,
    );
    // What an earlier run left in a kept folder must not pass for this one's result.
    rmSync(join(folder, `${memoryFileStem(name)}.out`), { force: true });
  }
}

export function parseHexWords(text: string): Word[] {
  const words = text.replace(/\/\/.*/g, "").match(/\S+/g) ?? [];
  return words.map((word) => (/^[0-9a-f]+$/i.test(word) ? BigInt(`0x${word}`) : undefined));
}

function readWords(path: string): Word[] {
  return existsSync(path) ? parseHexWords(readFileSync(path, "latin1")) : [];
}

/** The final contents of the memories that started as `data`. */
export function readMemoryFiles(folder: string, data: Data): Memories {
  const memories = new Map<string, Memory>();
  for (const [name, initial] of data) {
    const words = readWords(join(folder, `${memoryFileStem(name)}.out`));
    if (words.length !== initial.words.length)
      failRun(
        "crash",
        `the design saved ${words.length} words of the memory ${name}, which has ${initial.words.length}`,
      );
    memories.set(name, { ...initial, words });
  }
  return memories;
}
