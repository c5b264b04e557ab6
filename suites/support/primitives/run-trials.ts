import { declarationOf, type Port } from "./declarations.js";
import { runBench, type Simulation } from "./icarus.js";
import { interpreterFailure } from "./interpreted.js";
import { type Trial, widthOf } from "./trial.js";

/** Runs all the trials side by side under Icarus, then in the interpreter, and describes the first wrong output of each one that fails. */
export function failuresOf(trials: readonly Trial[]): string[] {
  const { status, log } = simulate(trials);
  const seen: string[][][] = trials.map(() => []);
  for (const line of log.trimEnd().split("\n")) {
    const [trial, ...words] = line.split(" ");
    if (status !== 0 || !/^\d+$/.test(trial)) throw new Error(`the simulation failed:\n${log.slice(-1000)}`);
    seen[Number(trial)].push(words);
  }
  return trials.flatMap((trial, index) => firstFailure(trial, seen[index]) ?? interpreterFailure(trial) ?? []);
}

/** The instance of trial N is `bench.trialN.unit`. */
export function simulate(trials: readonly Trial[]): Simulation {
  const files: Record<string, string> = {};
  trials.forEach((trial, index) => {
    const rows = trial.cycles.map(({ inputs }) =>
      drivenPorts(trial).map((port) => hex(inputs[port.name] ?? 0n, widthOf(trial, port))),
    );
    files[`inputs${index}.hex`] = rows.map((row) => `0${row.join("")}\n`).join("");
    if (trial.contents) files[`contents${index}.hex`] = trial.contents.map((word) => `${word.toString(16)}\n`).join("");
  });
  const instances = trials.map((_, index) => `  trial${index} trial${index}();\n`);
  files["bench.sv"] = `${trials.map(trialModule).join("")}module bench;\n${instances.join("")}endmodule\n`;
  return runBench(files, [...new Set(trials.map((trial) => declarationOf(trial.primitive).verilogPath))]);
}

function trialModule(trial: Trial, index: number): string {
  const { parameters, inputs, outputs } = declarationOf(trial.primitive);
  const literal = (value: number | bigint) =>
    typeof value === "number" ? value : `${widthOf(trial, outputs[0])}'h${value.toString(16)}`;
  const bindings = parameters.map((name, position) => `.${name}(${literal(trial.parameters[position])})`);
  const connections = [...inputs, ...outputs].map(({ name }) => `.${name}(${name})`);

  // Each input fills whole hex digits of a row; the leading digit keeps a row without inputs from being empty.
  let rowWidth = 0;
  const wires = drivenPorts(trial)
    .reverse()
    .map((port) => {
      const width = widthOf(trial, port);
      const wire = `wire [${width - 1}:0] ${port.name} = row[${rowWidth}+:${width}];`;
      rowWidth += 4 * Math.ceil(width / 4);
      return wire;
    });
  return `module trial${index};
  logic clk = 0;
  logic [${rowWidth + 3}:0] rows[0:${trial.cycles.length - 1}];
  logic [${rowWidth + 3}:0] row;
  ${wires.join("\n  ")}
  ${outputs.map((port) => `wire [${widthOf(trial, port) - 1}:0] ${port.name};`).join("\n  ")}
  ${trial.primitive} #(${bindings.join(", ")}) unit(${connections.join(", ")});
  initial begin
    $readmemh("inputs${index}.hex", rows);
    ${trial.contents ? `$readmemh("contents${index}.hex", unit.mem);` : ""}
    for (int cycle = 0; cycle < ${trial.cycles.length}; cycle++) begin
      row = rows[cycle];
      #1 $display("${index}${" %h".repeat(outputs.length)}", ${outputs.map(({ name }) => name).join(", ")});
      clk = 1;
      #1 clk = 0;
    end
  end
endmodule
`;
}

function firstFailure(trial: Trial, seen: readonly string[][]): string | undefined {
  const { outputs: ports } = declarationOf(trial.primitive);
  for (const [cycle, { inputs, outputs }] of trial.cycles.entries()) {
    for (const [name, value] of Object.entries(outputs)) {
      if (value === undefined) continue;
      const position = ports.findIndex((port) => port.name === name);
      const expected = hex(value, widthOf(trial, ports[position]));
      const actual = seen[cycle]?.[position];
      if (actual === expected) continue;
      const given = Object.entries(inputs).map(([port, input]) => `${port}=${input.toString(16)}`);
      const place = `${trial.primitive}(${trial.parameters.join(", ")}), cycle ${cycle}`;
      return `${place}: ${name} is ${actual}, expected ${expected}, with ${given.join(" ")}`;
    }
  }
  return undefined;
}

function drivenPorts(trial: Trial): Port[] {
  return declarationOf(trial.primitive).inputs.filter(({ name }) => name !== "clk");
}

function hex(value: bigint | "x", width: number): string {
  const digits = Math.ceil(width / 4);
  return value === "x" ? "x".repeat(digits) : BigInt.asUintN(width, value).toString(16).padStart(digits, "0");
}
