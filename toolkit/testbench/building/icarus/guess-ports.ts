/** The top module's ports as its source declares them, so that the very first compile can have a harness for them. */
import { readPorts } from "../../../simulation/simulators/verilog-text/module-header.js";
import { Outline } from "../../../simulation/simulators/verilog-text/outline.js";
import { declaredWidth } from "../../verilog/packed-types.js";
import type { Declaration } from "../hierarchy.js";
import type { Job } from "../toolchain.js";

/** Undefined if a port is more than this reader can follow. The compiled design has the last word. */
export function guessPorts({ top, outline: whole, options }: Job): Declaration[] | undefined {
  const unit = whole.units.get(top);
  if (!unit) return undefined;
  const outline = new Outline(whole.portsOnly(unit));
  const given = new Map(Object.entries(options.parameters ?? {}));
  const parameter = (name: string): bigint | undefined => {
    const value = given.get(name);
    return typeof value === "bigint" || Number.isInteger(value) ? BigInt(value as number | bigint) : undefined;
  };
  const declarations: Declaration[] = [];
  for (const { name, direction, isArray } of readPorts(outline.units.get(top) ?? unit, outline) ?? []) {
    const width = declaredWidth(outline, top, name, parameter);
    if (width === undefined || direction === undefined || isArray) return undefined;
    declarations.push({ id: declarations.length, path: [top, name], width, direction, isNet: true });
  }
  return declarations;
}
