import { printGuard } from "../../../ir/print.js";
import type { Step } from "./flow-graph.js";
import type { StateMachine } from "./state-machine.js";

function describe(step: Step): string {
  if (step.kind === "run") return step.group.name;
  if (step.kind === "test") return `<test ${step.condition.text}>`;
  return { fork: "<par>", gap: "<idle>", end: "<end>" }[step.kind];
}

function title(index: number): string {
  return index === 0 ? "tdcc" : `tdcc${index - 1}`;
}

/** Each machine's states and transitions, for reading beside a waveform. */
export function dumpAsText(component: string, machines: readonly StateMachine[]): string {
  const lines = machines.flatMap(({ states, transitions, handovers, register }, index) => [
    `======== ${component}:${title(index)}${register.name === undefined ? "" : ` (${register.name})`} =========`,
    ...[...states].map(([step, state]) => `${state}:\n  ${describe(step)}`),
    ...(handovers.length > 0 ? ["within a cycle:"] : []),
    ...handovers.map(({ wire, when }) => `  ${wire}: ${printGuard(when)}`),
    "transitions:",
    ...transitions.map(({ from, to, when }) => `  (${states.get(from) ?? describe(from)}, ${to}): ${printGuard(when)}`),
  ]);
  return `${lines.join("\n")}\n`;
}

export function dumpAsRecords(component: string, machines: readonly StateMachine[]): unknown[] {
  return machines.map(({ states, register }, index) => ({
    Fsm: {
      component,
      group: title(index),
      fsm: register.name ?? null,
      states: [...states].flatMap(([step, id]) => (step.kind === "run" ? [{ id, group: step.group.name }] : [])),
    },
  }));
}
