import { warning } from "../diagnostics/diagnostic.js";
import { ALWAYS, isAlways } from "../ir/guards.js";
import type { Assignment, Fsm, FsmRule, FsmState } from "../ir/program.js";
import type { Lexer } from "./lexer.js";
import { parseAngleAttributes } from "./parse-attributes.js";
import { parseGuard } from "./parse-guards.js";
import { closeBlock, openBlock, recoverAt } from "./recovery.js";

const STATE = /\d+\s*:\s*\{/y;

function parseRule(lexer: Lexer): FsmRule {
  const { start } = lexer;
  if (lexer.text === "}") lexer.unexpected("a rule", "write GUARD -> N, or default -> N,");
  const isDefault = lexer.text === "default" && lexer.peek() === "-" && lexer.accept("default");
  const guard = isDefault ? ALWAYS : parseGuard(lexer);
  lexer.expect("->");
  const to = lexer.integer("a state number");
  const span = lexer.spanFrom(start);
  lexer.expect(",");
  return { guard, to, span };
}

function parseTransition(lexer: Lexer): FsmState["next"] {
  if (!lexer.accept("{")) return lexer.integer("a state number or {");
  const rules = [parseRule(lexer)];
  while (!lexer.accept("}")) rules.push(parseRule(lexer));
  // A lone rule that fails leads to state 0.
  return rules.length === 1 && !isAlways(rules[0].guard) ? [...rules, { guard: ALWAYS, to: 0 }] : rules;
}

/** What follows the keyword `fsm`, which stands at `start`. */
export function parseFsm(lexer: Lexer, start: number, parseAssignments: (lexer: Lexer) => Assignment[]): Fsm {
  const name = lexer.newName("a name for the fsm", "group");
  const span = lexer.spanFrom(start);
  const attributes = parseAngleAttributes(lexer);
  const numbered = new Map<number, FsmState>();
  const parseState = (): void => {
    const first = lexer.start;
    const number = lexer.integer(numbered.size === 0 ? "a state number" : "a state number or }");
    const place = lexer.spanFrom(first);
    lexer.expect(":");
    const assignments = parseAssignments(lexer);
    lexer.expect("=>");
    const next = parseTransition(lexer);
    lexer.expect(",");
    if (numbered.has(number)) lexer.report(`${name} has two states numbered ${number}`, place, "renumber one of them");
    else numbered.set(number, { assignments, next, span: place });
  };
  let isWhole = true;
  openBlock(lexer, "fsm");
  do {
    const first = lexer.start;
    try {
      parseState();
    } catch (problem) {
      isWhole = false;
      if (lexer.start === first && lexer.text === "}") {
        recoverAt(lexer, problem, first, /\}/y);
        break;
      }
      recoverAt(lexer, problem, first, STATE);
      if (lexer.kind === "number" && lexer.start > first) continue;
      lexer.mayBeUnbalanced = true;
      break;
    }
  } while (lexer.text !== "}");
  closeBlock(lexer, "fsm");
  if (!isWhole) {
    // With a state lost, the numbers of the others mean nothing, but their assignments can still be checked.
    const assignments = [...numbered.values()].flatMap((state) => state.assignments);
    return { name, states: [{ assignments, next: 0 }], attributes, span };
  }
  const sorted = [...numbered].sort(([a], [b]) => a - b);
  const gap = sorted.findIndex(([number], index) => number !== index);
  if (gap >= 0) {
    const [number, state] = sorted[gap];
    const help = "number the states from 0 with no gap: the targets of transitions are not renumbered";
    lexer.diagnostics.push(
      warning(`${name} has no state ${gap}, so state ${number} becomes ${gap}`, state.span, { help }),
    );
  }
  return { name, states: sorted.map(([, state]) => state), attributes, span };
}
