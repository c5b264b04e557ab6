/** Finds modules and memories in Verilog, for when the Calyx program is not at hand. */

import { memoryFileStem } from "../../../compiler/backends/verilog/identifiers.js";
import { withoutComments } from "../../../compiler/backends/verilog/memory-words.js";
import { type MemoryShape, shapeFrom, shapeParameters } from "../../../compiler/ir/memories.js";
import { LIBRARY } from "../../../compiler/ir/primitive-table.js";
import { failRun } from "../../host/processes/run-failure.js";
import type { MemoryShapes } from "../data-format/memories.js";
import { type ModuleHeader, readHeader } from "./verilog-text/module-header.js";
import { Outline, unescaped } from "./verilog-text/outline.js";
import { preprocess } from "./verilog-text/preprocess.js";

const NAME = String.raw`(\\\S+|[A-Za-z_][\w$]*)`;
const PARAMETERS = String.raw`#\s*\(((?:[^()]|\([^()]*\))*)\)`;
const INSTANCE = new RegExp(String.raw`\b(\w+)\s*${PARAMETERS}\s*${NAME}`, "g");
const LOAD = new RegExp(String.raw`\$readmemh\s*\(\s*\{\s*\w+\s*,\s*"/([^"]+)\.dat"\s*\}\s*,\s*${NAME}`, "g");

/** The modules that have a port list. `predefined` are the macros of the tool that will read the Verilog. */
export function scanModules(verilog: string, predefined?: readonly string[]): ModuleHeader[] {
  const outline = new Outline(preprocess(verilog, predefined));
  return outline.modules.flatMap((unit) => readHeader(unit, outline) ?? []);
}

function shapeOf(dimensions: number, parameters: string): MemoryShape | undefined {
  const value = (name: string): number =>
    Number(new RegExp(String.raw`\.${name}\s*\(\s*(?:\d+'d)?(\d+)\s*\)`).exec(parameters)?.[1]);
  const shape = shapeFrom(shapeParameters(dimensions).map(value));
  return shape.width > 0 && shape.words > 0 ? shape : undefined;
}

/** The instances of the library's memories in the text of one module, by name. */
export function memoryInstances(module: string): Map<string, { type: string; shape?: MemoryShape }> {
  const instances = new Map<string, { type: string; shape?: MemoryShape }>();
  for (const [, type, parameters, instance] of module.matchAll(INSTANCE)) {
    const dimensions = LIBRARY.get(type)?.dimensions;
    if (dimensions) instances.set(instance, { type, shape: shapeOf(dimensions, parameters) });
  }
  return instances;
}

/** The memories that the design loads from the `+DATA` folder. */
export function scanMemories(verilog: string): MemoryShapes {
  const shapes = new Map<string, MemoryShape>();
  for (const module of withoutComments(verilog).split(/\bendmodule\b/)) {
    const instances = memoryInstances(module);
    for (const [, stem, instance] of module.matchAll(LOAD)) {
      const name = stem === memoryFileStem(unescaped(instance)) ? unescaped(instance) : stem;
      const help = "start from the Calyx program, or instantiate a library memory with named, numeric parameters";
      const shape = instances.get(instance)?.shape;
      shapes.set(name, shape ?? failRun("unsupported", `cannot tell the shape of the memory ${name}`, { help }));
    }
  }
  return shapes;
}
