import { bitsFor } from "../../ir/atoms.js";
import { FSM_HOLES, rulesOf } from "../../ir/fsm.js";
import { MachinePort } from "../../ir/fsm-cells.js";
import type { Primitive } from "../../ir/program.js";
import { INDENT } from "./syntax.js";

/** The statements of the module for the cell that stands for an `fsm` block. */
export function machineBody({ machine, ports }: Primitive): string[] {
  const states = machine?.fsm.states ?? [];
  const steps = states.flatMap((state, from) => {
    const rules = rulesOf(state).map(({ to }, index, all) =>
      index === all.length - 1
        ? [`state <= UInt(${to})`]
        : [`when ${MachinePort.rule(from, index)}:`, `${INDENT}state <= UInt(${to})`],
    );
    // The first rule that holds wins, and in FIRRTL the last connection does.
    return [
      `${MachinePort.state(from)} <= eq(state, UInt(${from}))`,
      `when eq(state, UInt(${from})):`,
      ...rules.reverse().flatMap((lines) => lines.map((line) => INDENT + line)),
    ];
  });
  const holes = FSM_HOLES.filter((name) => ports.has(MachinePort.read(name)));
  return [
    `reg state: UInt<${bitsFor(states.length - 1)}>, clk with: (reset => (reset, UInt(0)))`,
    "state <= UInt(0)",
    ...holes.map((name) => `${MachinePort.read(name)} <= ${MachinePort.driven(name)}`),
  ].concat(steps);
}
