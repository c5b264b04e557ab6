/** Gives our Verilog the traits by which the Rust compiler's is hard to simulate. */

const FILES = /^string DATA;\ninitial if [^\n]*\n([\s\S]*?)^end\nfinal if [^\n]*\n([\s\S]*?)^end\n/gm;
const CHECKS =
  /^`ifdef CALYX_VERIFY\nalways @\(posedge (\S+)\)[^\n]*\n((?:[^\n]*conflicting drivers[^\n]*\n)+)end\n`endif\n/gm;
const CHECK = /if \((.*)\) \$fatal.* assignment to (\S+) is active.*/g;

/** It knows where the words are in its own library, and looks at no other. */
function withFixedPaths(tasks: string, module: string): string {
  return tasks.replace(/(\w+)(?:\.mem)+\)/g, (_, cell) => {
    const isNested = new RegExp(String.raw`^(?:seq|dyn)_mem_d[234] #\(.*\) ${cell} \($`, "m").test(module);
    return `${cell}.mem${isNested ? ".mem" : ""})`;
  });
}

export function asRustWrites(verilog: string): string {
  const loading = verilog.replace(/^module [\s\S]*?^endmodule/gm, (module) =>
    module.replace(FILES, (_, loads, saves) =>
      [
        "string DATA;\nint CODE;\ninitial begin\n",
        '    CODE = $value$plusargs("DATA=%s", DATA);\n    $display("DATA (path to meminit files): %s", DATA);\n',
        `${withFixedPaths(loads, module)}end\nfinal begin\n${withFixedPaths(saves, module)}end\n`,
      ].join(""),
    ),
  );
  return loading.replace(CHECKS, (_, clock: string, checks: string) =>
    checks.replace(CHECK, (_line, conflict: string, port: string) => {
      const failure = `$fatal(2, "Multiple assignment to port \`${port}'.");`;
      const name = `conflict$${port.replace(/\W/g, "_")}`;
      return `wire ${name} = ${conflict};\nalways_ff @(posedge ${clock}) begin\n  if(~$onehot0({${name}, 1'b1})) begin\n    ${failure}\nend\nend`;
    }),
  );
}
