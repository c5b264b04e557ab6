import { LIBRARY } from "../../../compiler/ir/primitive-table.js";
import { compile } from "../../../toolkit/host/compiling/on-disk.js";
import { Interpreter } from "../../../toolkit/simulation/interpreter/interpreter.js";
import { declarationOf } from "./declarations.js";
import { type Cycle, type Trial, widthOf } from "./trial.js";

/** The interpreter has no reset and no unknown bits, so it plays a trial from its opening reset to the next of either. */
function playable({ cycles }: Trial): Cycle[] {
  const played = cycles.slice(
    Math.max(
      0,
      cycles.findIndex(({ inputs }) => !inputs.reset),
    ),
  );
  const end = played.findIndex(({ inputs }) => inputs.reset || Object.values(inputs).includes("x"));
  return end < 0 ? played : played.slice(0, end);
}

/** A design that feeds the primitive from one memory for each input, a word a cycle. */
function player(trial: Trial, inputs: readonly { name: string; width: number }[], length: number): string {
  return `import "primitives/memories/comb.futil";
    import "${LIBRARY.get(trial.primitive)?.file}";
    component main() -> () {
      cells {
        unit = ${trial.primitive}(${trial.parameters.slice(0, declarationOf(trial.primitive).parameters.length).join(", ")});
        now = std_reg(32);
        next = std_add(32);
        ${inputs.map(({ name, width }) => `for_${name} = comb_mem_d1(${width}, ${length + 1}, 32);`).join("\n")}
      }
      wires {
        next.left = now.out; next.right = 32'd1; now.in = next.out; now.write_en = 1'd1;
        ${inputs.map(({ name }) => `for_${name}.addr0 = now.out; unit.${name} = for_${name}.read_data;`).join("\n")}
        done = 1'd0;
      }
      control {}
    }`;
}

/** Describes the first output on which the interpreter's model of a primitive departs from a trial. */
export function interpreterFailure(trial: Trial): string | undefined {
  // Its last parameter is a bit pattern here, but a decimal number in Calyx.
  if (trial.primitive === "std_float_const") return undefined;
  const cycles = playable(trial);
  const declaration = declarationOf(trial.primitive);
  const inputs = declaration.inputs
    .filter(({ name }) => name !== "clk" && name !== "reset")
    .map((port) => ({ name: port.name, width: widthOf(trial, port) }));
  const memories = new Map(
    inputs.map(({ name }) => [`for_${name}`, [...cycles.map((cycle) => BigInt(cycle.inputs[name] ?? 0n)), 0n]]),
  );
  if (trial.contents) memories.set("unit", [...trial.contents]);
  const interpreter = new Interpreter(
    compile({ name: "trial", text: player(trial, inputs, cycles.length) }, [], { cwd: "/" }),
    { memories },
  );
  for (const [cycle, { outputs }] of cycles.entries()) {
    for (const port of declaration.outputs) {
      const [name, value] = [port.name, outputs[port.name]];
      if (typeof value !== "bigint") continue;
      const [actual, expected] = [interpreter.peek(`unit.${name}`), BigInt.asUintN(widthOf(trial, port), value)];
      if (actual !== expected)
        return `${trial.primitive}(${trial.parameters.join(", ")}), cycle ${cycle}: the interpreter's ${name} is ${actual}, expected ${expected}`;
    }
    interpreter.step();
  }
  return undefined;
}
