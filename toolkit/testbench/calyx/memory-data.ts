/** The top component's memories, to and from the JSON data format. */

import { resolve } from "node:path";
import type { SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import { derived } from "../../../compiler/ir/collections.js";
import { readSource } from "../../host/files/read-source.js";
import type { MemoryShapes } from "../../simulation/data-format/memories.js";
import { type NumberFormat, unsignedFormat } from "../../simulation/data-format/number-format.js";
import {
  contentsOf,
  type MemoryContents,
  type MemoryData,
  plainDataFile,
} from "../../simulation/data-format/plain-data.js";
import { readData } from "../../simulation/data-format/read-data.js";
import type { Word } from "../../simulation/data-format/word-text.js";
import { scanMemories } from "../../simulation/simulators/scan-verilog.js";
import type { Member } from "../building/hierarchy.js";
import { refuse, show, withDiagnostics } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { simulationOf } from "../signals/handles.js";
import { WordArray } from "../signals/word-array.js";
import { modelsOf } from "./memory-model.js";

interface Storage {
  read(): Word[];
  write(offset: number, word: bigint): void;
}

/** The format in which each memory of a simulation was last loaded. */
const formatsOf = derived((_: Simulation) => new Map<string, NumberFormat>());

/** The top module's memories that Verilog from a Calyx compiler would load from its data folder. */
const loadedByVerilog = derived(({ design }: Simulation): MemoryShapes => {
  try {
    return new Map([...scanMemories(design.outline.text)].filter(([name]) => design.top.members.has(name)));
  } catch (problem) {
    throw withDiagnostics("usage", problem);
  }
});

/** A library's memory may only wrap the one that has the array. */
function arrayIn(member: Member | undefined): Member | undefined {
  if (member?.kind !== "scope") return undefined;
  const { members } = member.scope;
  const own = members.get("mem");
  return own?.kind === "signal" ? own : [...members.values()].map(arrayIn).find(Boolean);
}

function shapesOf(simulation: Simulation, user: string): MemoryShapes {
  const { design } = simulation;
  const shapes = new Map(design.calyx?.memories ?? loadedByVerilog(simulation));
  for (const [name, { width, sizes, length }] of modelsOf(simulation))
    shapes.set(name, { width, sizes, words: length });
  if (!design.calyx && shapes.size === 0)
    refuse(
      `${user} needs a Calyx top component or a MemoryModel`,
      "reach the words of a Verilog array as dut.name[index]",
    );
  return shapes;
}

function storageOf(simulation: Simulation, name: string): Storage {
  const model = modelsOf(simulation).get(name);
  if (model) return { read: () => model.words, write: (offset, word) => model.write(offset, word) };
  const { top, calyx } = simulation.design;
  const cell = top.members.get(calyx?.instances?.get(name) ?? name);
  const words = arrayIn(cell);
  if (words?.kind !== "signal" || !words.declaration.dimensions) {
    const advice = `attach new MemoryModel(dut, "${name}") first, or for a ref cell set the option ownRefCells`;
    refuse(`the memory ${name} is outside the design, which has only ports for it`, advice);
  }
  const array = new WordArray(simulation, words.declaration);
  return {
    read: () => array.read(0, array.count).map((bits) => (/[xz]/.test(bits) ? undefined : BigInt(`0b${bits}`))),
    write: (offset, word) => array.write(offset, word),
  };
}

function dataFile(data: string | MemoryData, cwd: string): SourceFile {
  if (typeof data === "string") return readSource(resolve(cwd, data), data);
  if (typeof data !== "object") refuse(`loadMemories takes a path or an object, but got ${show(data)}`);
  return plainDataFile(data);
}

/** Fills every `@external` and `ref` memory from a data file, or from an object of the same form. It is a write. */
export function loadMemories(dut: object, data: string | MemoryData): void {
  const simulation = simulationOf(dut, "loadMemories");
  try {
    const memories = readData(dataFile(data, simulation.design.cwd), shapesOf(simulation, "loadMemories"));
    for (const [name, { format, words }] of memories) {
      const storage = storageOf(simulation, name);
      for (const [offset, word] of words.entries()) storage.write(offset, word);
      formatsOf(simulation).set(name, format);
    }
  } catch (problem) {
    throw withDiagnostics("usage", problem);
  }
}

/** The memories as a simulation's results give them, each in the format that it was loaded in. */
export function dumpMemories(dut: object): Record<string, MemoryContents> {
  const simulation = simulationOf(dut, "dumpMemories");
  const entries = Array.from(shapesOf(simulation, "dumpMemories"), ([name, { width, sizes }]) => {
    const format = formatsOf(simulation).get(name) ?? unsignedFormat(width);
    return [name, contentsOf({ format, sizes, words: storageOf(simulation, name).read() })];
  });
  return Object.fromEntries(entries);
}
