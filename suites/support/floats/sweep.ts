/** Runs a unit on very many inputs, in Verilog and in the interpreter, and compares each answer with the judge's. */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LIBRARY } from "../../../compiler/ir/primitive-table.js";
import { compile } from "../../../toolkit/host/compiling/on-disk.js";
import { Interpreter } from "../../../toolkit/simulation/interpreter/interpreter.js";
import { declarationOf, type Port } from "../primitives/declarations.js";
import { widthOf } from "../primitives/trial.js";
import { scratchFolder } from "../scratch-folder.js";
import type { Ports, Unit } from "./units.js";

const BATCH = 50_000;

/** Gives the outputs for each set of inputs, in the order of the unit's declaration. */
type Runner = (batch: readonly Ports[]) => bigint[][];

function dataPorts(unit: Unit): Record<"inputs" | "outputs", { name: string; width: number }[]> {
  const { inputs, outputs } = declarationOf(unit.primitive);
  const sized = (ports: readonly Port[]) =>
    ports
      .filter(({ name }) => !["clk", "reset", "go", "done"].includes(name))
      .map((port) => ({ name: port.name, width: widthOf({ ...unit, cycles: [] }, port) }));
  return { inputs: sized(inputs), outputs: sized(outputs) };
}

function inVerilog(unit: Unit, simulator: "icarus" | "verilator"): Runner {
  const { inputs, outputs } = dataPorts(unit);
  const formats = (ports: readonly unknown[]): string => ports.map(() => "%h").join(" ");
  const list = (ports: readonly { name: string }[], suffix = ""): string =>
    ports.map(({ name }) => name + suffix).join();
  const cwd = scratchFolder({
    "bench.sv": `module bench;
      logic clk = 0, reset = 1, go = 0;
      wire done;
      ${inputs.map(({ name, width }) => `logic [${width - 1}:0] ${name}, ${name}_read;`).join("\n")}
      ${outputs.map(({ name, width }) => `wire [${width - 1}:0] ${name};`).join("\n")}
      ${unit.primitive} #(${unit.parameters}) unit(.*);
      integer source, sink;
      initial begin
        source = $fopen("inputs.hex", "r");
        sink = $fopen("outputs.hex", "w");
        #1 clk = 1; #1 clk = 0; reset = 0; go = 1;
        while ($fscanf(source, "${formats(inputs)}", ${list(inputs, "_read")}) > 0) begin
          {${list(inputs)}} = {${list(inputs, "_read")}};
          repeat (${unit.latency}) begin #1 clk = 1; #1 clk = 0; end
          $fdisplay(sink, "${formats(outputs)}", ${list(outputs)});
        end
        $fclose(sink);
        $finish;
      end
    endmodule\n`,
  });
  const run = ([command, ...args]: string[]): unknown => execFileSync(command, args, { cwd, stdio: "pipe" });
  const sources = ["bench.sv", declarationOf(unit.primitive).verilogPath];
  const [build, start] =
    simulator === "icarus"
      ? ["iverilog -g2012 -s bench -o bench.vvp", "vvp -n bench.vvp"]
      : ["verilator --binary --top-module bench", "obj_dir/Vbench"];
  run([...build.split(" "), ...sources]);
  return (batch) => {
    const rows = batch.map((ports) => inputs.map(({ name }) => ports[name].toString(16)).join(" "));
    writeFileSync(join(cwd, "inputs.hex"), rows.join("\n"));
    run(start.split(" "));
    const lines = readFileSync(join(cwd, "outputs.hex"), "utf8").trimEnd().split("\n");
    return lines.map((line) => line.split(" ").map((word) => (/[xz]/i.test(word) ? -1n : BigInt(`0x${word}`))));
  };
}

function inInterpreter(unit: Unit): Runner {
  const { inputs, outputs } = dataPorts(unit);
  const { latency } = unit;
  const text = `import "primitives/memories/comb.futil";
    import "${LIBRARY.get(unit.primitive)?.file}";
    component main() -> () {
      cells {
        unit = ${unit.primitive}(${unit.parameters});
        row = std_reg(32);
        next = std_add(32);
        ${inputs.map(({ name, width }) => `for_${name} = comb_mem_d1(${width}, ${BATCH + 1}, 32);`).join("\n")}
      }
      wires {
        ${inputs.map(({ name }) => `for_${name}.addr0 = row.out; unit.${name} = for_${name}.read_data;`).join("\n")}
        static<${latency + 1}> group run {
          unit.go = %[0:${latency}] ? 1'd1;
          next.left = row.out; next.right = 32'd1; row.in = next.out; row.write_en = %${latency} ? 1'd1;
        }
      }
      control { static repeat ${BATCH} { run; } }
    }`;
  const program = compile({ name: "sweep", text }, [], { cwd: "/" });
  return (batch) => {
    const column = (name: string): bigint[] => Array.from({ length: BATCH + 1 }, (_, row) => batch[row]?.[name] ?? 0n);
    const memories = new Map(inputs.map(({ name }) => [`for_${name}`, column(name)]));
    const interpreter = new Interpreter(program, { memories });
    return batch.map(() => {
      for (let edge = 0; edge < latency; edge++) interpreter.step();
      const results = outputs.map(({ name }) => interpreter.peek(`unit.${name}`));
      interpreter.step();
      return results;
    });
  };
}

function* inBatches(inputs: Iterable<Ports>): Generator<Ports[]> {
  let batch: Ports[] = [];
  for (const each of inputs) {
    if (batch.push(each) < BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** Returns how many inputs were tried, and throws at the first wrong answer. */
export function sweep(unit: Unit, inputs: Iterable<Ports>, simulator: "icarus" | "verilator"): number {
  const runners = { [simulator]: inVerilog(unit, simulator), interpreter: inInterpreter(unit) };
  const { outputs } = dataPorts(unit);
  const hex = (_: string, value: unknown): unknown => (typeof value === "bigint" ? value.toString(16) : value);
  let count = 0;
  for (const batch of inBatches(inputs)) {
    const answers = batch.map(unit.judge);
    for (const [runner, run] of Object.entries(runners)) {
      const results = run(batch);
      const row = answers.findIndex((answer, at) =>
        outputs.some(({ name }, port) => results[at]?.[port] !== answer[name]),
      );
      if (row < 0) continue;
      const facts = JSON.stringify({ given: batch[row], expected: answers[row], found: results[row] }, hex);
      throw new Error(`${unit.primitive}(${unit.parameters}) is wrong in ${runner}: ${facts}`);
    }
    count += batch.length;
  }
  return count;
}
