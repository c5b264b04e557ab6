import { countOf } from "../diagnostics/count-of.js";
import { mapStates, rulesOf } from "../ir/fsm.js";
import { ALWAYS } from "../ir/guards.js";
import type { Fsm } from "../ir/program.js";
import type { ConnectionChecker } from "./check-connections.js";

/** Checks a machine's transitions. A state's last rule is taken whatever its guard, so that guard goes once it is checked. */
export function linkFsm(fsm: Fsm, checker: ConnectionChecker): Fsm {
  const { scope } = checker;
  const missing = (["clk", "reset"] as const).find((role) => !scope.own(role));
  if (scope.component.isComb)
    checker.report(`${scope.component.name} is a comb component, so it cannot have an fsm`, fsm.span, "remove comb");
  else if (missing) {
    const message = `${fsm.name} needs a @${missing} signal, but ${scope.component.name} has no such port`;
    checker.report(message, fsm.span, `add @${missing} ${missing}: 1 to its inputs`);
  }
  return mapStates(fsm, (state) => {
    const rules = rulesOf(state);
    const { length } = fsm.states;
    for (const { to, span } of rules) {
      const help = `it has ${countOf(length, "state")}, numbered from 0`;
      if (to >= length) checker.report(`${fsm.name} has no state ${to}`, span, help);
    }
    const last = rules[rules.length - 1];
    if (last.guard === ALWAYS) return state;
    return { ...state, next: rules.with(-1, { ...last, guard: ALWAYS }) };
  });
}
