/** Runs the generated statements as they are. Every run can use this engine, and it is the quicker one to start. */
import { FAN_LOOPS } from "../fan-tables.js";
import { type Engine, inChunks, type Memory, type Statements } from "./engine.js";

/** As much of the memory as statements use. */
export type Scope = Omit<Memory, "suspects"> & { readonly suspects: { push(id: number): number } };

const LOCALS = "let x = 0, y = 0n, n = 0;";

/** The result of `code`, a function's body that has the parts of `memory` in scope. */
function evaluate<Result>(memory: Scope, code: string): Result {
  const source = `"use strict";
    const { v, w, nv, nw, d, e, open, again, tables, memories, models, values, suspects } = memory;
    ${FAN_LOOPS}
    ${code}`;
  return new Function("memory", source)(memory);
}

/** Code for one of an engine's two functions. It calls a function for each word of `bits` that is not zero. */
function sweep(name: "update" | "edge", bits: "d" | "e", statements: readonly string[]): string {
  const chunks = inChunks(statements).map(
    (chunk, word) => `function () {
      let m = ${bits}[${word}]; ${LOCALS}
      ${bits}[${word}] = 0;
      ${chunk.map((each, bit) => `if (m & ${1 << bit}) { ${each} }`).join("\n")}
    }`,
  );
  return `const ${name}Chunks = [${chunks.join(", ")}];
    function ${name}() {
      let busy = false;
      for (let i = 0; i < ${chunks.length}; i++) if (${bits}[i]) { ${name}Chunks[i](); busy = true; }
      return busy;
    }`;
}

export function javaScriptEngine({ updates, edges }: Statements, memory: Memory): Engine {
  return evaluate(memory, `${sweep("update", "d", updates)} ${sweep("edge", "e", edges)} return { update, edge };`);
}

/** A function for each of `statements`, which takes `m` and gives its new value. */
export function asFunctions(statements: readonly string[], memory: Scope): ((m: number) => number)[] {
  return evaluate(memory, `return [${statements.map((each) => `function (m) { ${LOCALS} ${each} return m; }`)}];`);
}
