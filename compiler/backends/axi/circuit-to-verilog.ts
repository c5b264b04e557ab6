/** A circuit as a module of plain Verilog-2001, which any vendor's tool reads from a `.v` file. */
import { range, sizedLiteral } from "../verilog/identifiers.js";
import type { Circuit, Register, Signal, Value } from "./circuit.js";

function operand(value: Value): string {
  return value.kind === "binary" || value.kind === "select" ? `(${expression(value)})` : expression(value);
}

function expression(value: Value): string {
  switch (value.kind) {
    case "signal":
      return value.name;
    case "constant":
      return sizedLiteral(value.width, value.value);
    case "not":
      return `!${operand(value.term)}`;
    case "binary": {
      const { left, operator, right } = value;
      const continues = left.kind === "binary" && left.operator === operator && "&|+".includes(operator);
      return `${continues ? expression(left) : operand(left)} ${operator} ${operand(right)}`;
    }
    case "select":
      return `${operand(value.when)} ? ${operand(value.whenTrue)} : ${operand(value.whenFalse)}`;
    case "slice":
      return `${value.of.name}[${value.width === 1 ? "" : `${value.low + value.width - 1}:`}${value.low}]`;
    case "concatenation": {
      const [first] = value.parts;
      const isRepeated = value.parts.every((part) => part === first);
      return isRepeated
        ? `{${value.parts.length}{${expression(first)}}}`
        : `{${value.parts.map(expression).join(", ")}}`;
    }
  }
}

const declared = ({ name, width }: Signal): string => `${range(width)}${name}`;

function alwaysBlock({ signal, updates }: Register, clock: Signal, reset: Value): string[] {
  const choices = updates.toReversed().map(({ when, value }) => {
    const test = when.kind === "constant" ? "" : `if (${expression(when)}) `;
    return `  else ${test}${signal.name} <= ${expression(value)};`;
  });
  const start = `  if (${expression(reset)}) ${signal.name} <= ${sizedLiteral(signal.width, 0n)};`;
  return [`always @(posedge ${clock.name})`, start, ...choices];
}

/** `surroundings` are further lines of the module, which drive the wires that have no value. */
export function circuitToVerilog(
  name: string,
  { ports, wires, registers }: Circuit,
  { clock, reset }: { readonly clock: Signal; readonly reset: Value },
  surroundings: readonly string[],
): string {
  const header = ports.map(({ signal, value }) => `  ${value ? "output" : "input"} wire ${declared(signal)}`);
  const sections = [
    Array.from(registers.keys(), (signal) => `reg ${declared(signal)};`),
    wires.map(({ signal, value }) => `wire ${declared(signal)}${value ? ` = ${expression(value)}` : ""};`),
    ports.flatMap(({ signal, value }) => (value ? `assign ${signal.name} = ${expression(value)};` : [])),
    [...registers.values()].flatMap((register) => alwaysBlock(register, clock, reset)),
    surroundings,
  ];
  const body = sections.map((lines) => lines.map((line) => `  ${line}\n`).join("")).join("\n");
  return `module ${name} (\n${header.join(",\n")}\n);\n${body}endmodule\n`;
}
