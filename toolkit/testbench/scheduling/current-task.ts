import { AsyncLocalStorage } from "node:async_hooks";
import { refuse } from "../errors.js";
import type { Coroutine } from "./task.js";

/** How `Timer` and the rest find their simulation, when several run at once. */
const context = new AsyncLocalStorage<Coroutine<unknown>>();

export function currentTask(user: string): Coroutine<unknown> {
  return context.getStore() ?? refuse(`${user} can be used only inside simulate()`);
}

export function runAs(task: Coroutine<unknown>, body: () => void): void {
  context.run(task, body);
}
