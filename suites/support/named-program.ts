/** Programs that do the same simple thing under any names, to try names on the Verilog tools. */

/** The names in one part of a program: a primitive, a component that uses it, and what the entry point has for them. */
export interface Names {
  readonly primitive: string;
  readonly parameter: string;
  readonly operand: string;
  readonly component: string;
  readonly input: string;
  readonly ref: string;
  readonly adder: string;
  readonly group: string;
  readonly instance: string;
  readonly memory: string;
  readonly port: string;
}

function definitions({ primitive, parameter, operand, component, input, ref, adder, group }: Names): string {
  // No Verilog word is as long as the longest names, so the primitive's own text cannot escape those.
  const read = operand.length > 1000 ? operand : `\\${operand} `;
  return `comb primitive ${primitive}[${parameter}](${operand}: ${parameter}, addend: ${parameter}) -> (total: ${parameter}) {
  assign total = ${read} + addend + 8'd1;
}
component ${component}(${input}: 8) -> () {
  cells { ref ${ref} = comb_mem_d1(8, 1, 1); ${adder} = ${primitive}(8); }
  wires {
    group ${group} {
      ${ref}.addr0 = 1'd0;
      ${adder}.${operand} = ${ref}.read_data;
      ${adder}.addend = ${input} == 8'd0 ? 8'd0;
      ${adder}.addend = ${input} != 8'd0 ? ${input};
      ${ref}.write_data = ${adder}.total;
      ${ref}.write_en = 1'd1;
      ${group}[done] = ${ref}.done;
    }
  }
  control { ${group}; }
}
`;
}

/** Each part adds one, and its input port, to its memory. */
export function namedProgram(entry: string, parts: readonly Names[]): string {
  const each = (line: (names: Names) => string): string => parts.map(line).join("\n");
  return `import "primitives/core.futil";
import "primitives/memories/comb.futil";
import "primitives/binary_operators.futil";
${each(definitions)}
component ${entry}<"toplevel"=1>(${each(({ port }) => `${port}: 8,`)}) -> () {
  cells {
${each(({ memory, instance, component }) => `@external ${memory} = comb_mem_d1(8, 1, 1); ${instance} = ${component}();`)}
  }
  wires {}
  control { seq {
${each(({ instance, ref, memory, input, port }) => `invoke ${instance}[${ref} = ${memory}](${input} = ${port})();`)}
  } }
}
`;
}
