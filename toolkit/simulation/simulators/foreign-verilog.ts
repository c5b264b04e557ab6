/**
 * The Rust compiler's Verilog runs only under the flags that its own driver picks for each simulator. These rewrites
 * make it run under any, and leave other Verilog alone. Lines keep their numbers, so that messages still point right.
 */
import { MemoryWords } from "../../../compiler/backends/verilog/memory-words.js";
import { memoryInstances } from "./scan-verilog.js";

const CONFLICT_CHECK =
  /~\s*\$onehot0\s*\((\s*\{[^{}]*\}\s*)\)(?=\s*\)\s*begin\s*\$(?:fatal|error)\b[^;]*Multiple assignment)/g;
/** Icarus warns of a `$fatal` in an `always_ff`. */
const CHECK_BLOCK = /\balways_ff(?=\s*@\([^()]*\)\s*begin\s*if\s*\(\s*~\s*\$onehot0\b[^;]*Multiple assignment)/g;
const READS_FOLDER =
  /\binitial(\s+)begin(\s+)CODE\s*=\s*(\$value\$plusargs\("DATA=%s", DATA\));(\s*)(?:\$display\("DATA [^;]*;)?/g;
const SAVES_MEMORIES = /\bfinal(\s+begin\s+\$writememh\(\{DATA,)/g;
const MEMORY_TASK = /(\$(?:read|write)memh\s*\(\s*\{\s*DATA\s*,[^}]*\}\s*,\s*)(\w+)(?:\.mem)+(?=\s*\))/g;

/** Icarus gets `$onehot0` wrong, and would stop at the first edge. Unknown guards, as before reset, are no conflict. */
function withPortableChecks(verilog: string): string {
  return verilog.replace(CHECK_BLOCK, "always").replace(CONFLICT_CHECK, (_, guards: string) => {
    const again = guards.replace(/\s+/g, " ");
    return `(|(${guards} & (${again} - 1'b1))) === 1'b1`;
  });
}

/**
 * Verilator drops a call of `$value$plusargs` whose result is never read, and the memories then stay empty. With the
 * result as a condition, the design also runs with no data folder, as a testbench needs.
 */
function withGuardedLoading(verilog: string): string {
  return verilog.replace(READS_FOLDER, "initial if ($3)$1begin$2$4").replace(SAVES_MEMORIES, 'final if (DATA != "")$1');
}

/** That compiler names each memory's words where its own library has them, whichever library is in use. */
function withTruePaths(verilog: string): string {
  const words = new MemoryWords([verilog]);
  return verilog.replace(/[\s\S]*?\bendmodule\b|[\s\S]+/g, (module) => {
    if (!module.includes("memh")) return module;
    const types = memoryInstances(module);
    return module.replace(MEMORY_TASK, (task, start: string, instance: string) => {
      const type = types.get(instance)?.type;
      return type === undefined ? task : `${start}${instance}.${words.pathIn(type)}`;
    });
  });
}

/** `verilog`, mended where it is the Rust compiler's. */
export function simulable(verilog: string): string {
  const checked = withPortableChecks(verilog);
  const loading = withGuardedLoading(checked);
  return loading === checked ? checked : withTruePaths(loading);
}
