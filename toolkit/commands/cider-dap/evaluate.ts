import type { DebugProtocol } from "@vscode/debugprotocol";
import { execute } from "../../simulation/debugger/console/commands.js";
import { INSPECTING } from "../../simulation/debugger/console/inspecting.js";
import type { Session } from "../../simulation/debugger/console/session.js";
import { parseExpression } from "../../simulation/debugger/expression.js";
import { NO_VALUE } from "../../simulation/debugger/value-text.js";
import type { Instance } from "../../simulation/interpreter/instance.js";
import type { Variables } from "./variables.js";

/** A cell, an expression, or in the debug console one of the commands that only look. */
export async function evaluate(
  { expression, context }: DebugProtocol.EvaluateArguments,
  instance: Instance | undefined,
  variables: Variables,
  sessionFor: (write: (text: string) => void) => Session,
): Promise<DebugProtocol.EvaluateResponse["body"]> {
  let printed = "";
  const session = sessionFor((text) => (printed += text));
  const { run } = session.debugger;
  const [word] = expression.trim().split(/\s/);
  const isCommand = INSPECTING.some(({ names }) => names.includes(word)) && !run.subjects.lookUp(word, instance);
  if (context === "repl" && isCommand) {
    await execute(session, expression);
    return { result: printed.trimEnd(), variablesReference: 0 };
  }
  const subject = run.subjects.lookUp(expression.trim(), instance);
  if (!subject)
    return { result: String(parseExpression(expression, run, instance).evaluate() ?? NO_VALUE), variablesReference: 0 };
  const { value, variablesReference, indexedVariables } = variables.variableOf(expression, subject);
  return { result: value, variablesReference, indexedVariables };
}
