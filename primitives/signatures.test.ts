import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DECLARATIONS, type Signature } from "../suites/support/primitives/declarations.js";

function modulesIn(path: string): Signature[] {
  const modules = readFileSync(path, "utf8").matchAll(/^module (\w+) #\((.*?)\) \((.*?)\);/gms);
  return [...modules].map(([, name, parameters, ports]) => {
    const portsOf = (direction: string) =>
      [...ports.matchAll(new RegExp(`${direction} \\w+ (?:\\[(\\w+)(-1)?:0\\] )?(\\w+)`, "g"))].map(
        ([, top, isLess, port]) => ({
          name: port,
          width: isLess ? top : String(Number(top ?? 0) + 1),
        }),
      );
    return {
      name,
      parameters: [...parameters.matchAll(/parameter (\w+)/g)].map(([, parameter]) => parameter),
      inputs: portsOf("input"),
      outputs: portsOf("output"),
    };
  });
}

test("each declaration has the parameters and ports of its Verilog module", () => {
  for (const { name, parameters, inputs, outputs, verilogPath } of DECLARATIONS) {
    const module = modulesIn(verilogPath).find((candidate) => candidate.name === name);
    expect(module).toEqual({ name, parameters, inputs, outputs });
  }
});

test("each module is defined once and declared once, apart from the shared cores", () => {
  const paths = new Set(DECLARATIONS.map(({ verilogPath }) => verilogPath));
  const defined = [...paths].flatMap(modulesIn).map(({ name }) => name);
  const cores = [
    "divider_core",
    "multiplier_core",
    "float_decode",
    "float_normalize",
    "float_shift_sticky",
    "float_round",
    "float_result",
  ];
  const declared = new Set([...DECLARATIONS.map(({ name }) => name), ...cores.map((core) => `std_${core}`)]);
  expect(defined.sort()).toEqual([...declared].sort());
  expect(DECLARATIONS).toHaveLength(declared.size - cores.length);
});
