import { FSM_HOLES, rulesOf } from "../../../../compiler/ir/fsm.js";
import { MachinePort } from "../../../../compiler/ir/fsm-cells.js";
import type { Fsm, Primitive } from "../../../../compiler/ir/program.js";
import type { PrimitiveInstance } from "./instance.js";

/** The cell that stands for an `fsm` block. Each state is a bit of its own, so a step touches only two of them. */
export function buildMachine({ netlist, port }: PrimitiveInstance, { ports }: Primitive, { states }: Fsm): void {
  for (const name of FSM_HOLES)
    if (ports.has(MachinePort.read(name))) port(MachinePort.read(name)).alias = port(MachinePort.driven(name));
  const bits = states.map((_, state) =>
    Object.assign(port(MachinePort.state(state)), { initial: BigInt(state === 0) }),
  );
  states.forEach((state, from) => {
    const rules = rulesOf(state);
    const holds = rules.slice(0, -1).map((_, rule) => port(MachinePort.rule(from, rule)));
    netlist.actions.push({
      sensitivity: [bits[from], ...holds],
      code: (write) => {
        const choices = rules.map(({ to }, rule) => {
          const step = to === from ? "" : `${write.set(bits[from], "0")};${write.set(bits[to], "1")}`;
          return rule < holds.length ? `if(${write.value(holds[rule])}){${step}}else ` : `{${step}}`;
        });
        return `if(${write.value(bits[from])}){${choices.join("")}}`;
      },
    });
  });
}
