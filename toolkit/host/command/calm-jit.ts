/**
 * Has V8 optimise only code that is very hot. A compile runs hundreds of functions for a few milliseconds each, and by
 * default Node 20 spends as long optimising them as running them, so this halves the processor time of a large compile.
 * Later versions have a cheaper middle tier, and no such flag.
 */
export function calmJit(): void {
  if (process.versions.v8.startsWith("11.3."))
    process.getBuiltinModule?.("node:v8").setFlagsFromString("--interrupt-budget=1500000");
}
