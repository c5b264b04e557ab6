import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../../toolkit/host/files/package-root.js";

function wrapper(kind: string, count: number): string {
  const dimensions = Array.from({ length: count }, (_, index) => index);
  const parameters = [...dimensions.map((at) => `D${at}_SIZE`), ...dimensions.map((at) => `D${at}_IDX_SIZE`)];
  const index = dimensions.slice(1).reduce((outer, at) => `(${outer}) * D${at}_SIZE + 32'(addr${at})`, "32'(addr0)");
  return `module ${kind}_mem_d${count} #(parameter WIDTH = 32, ${parameters.map((name) => `parameter ${name} = 2`).join(", ")}) (
  input wire clk, input wire reset, input wire content_en, input wire write_en,
  ${dimensions.map((at) => `input wire [D${at}_IDX_SIZE-1:0] addr${at},`).join(" ")}
  input wire [WIDTH-1:0] write_data, output logic [WIDTH-1:0] read_data, output logic done
);
  wire [31:0] index = ${index};
  ${kind}_mem_d1 #(.WIDTH(WIDTH), .SIZE(${dimensions.map((at) => `D${at}_SIZE`).join(" * ")}), .IDX_SIZE(32)) mem
    (.clk(clk), .reset(reset), .addr0(index), .content_en(content_en), .write_en(write_en),
     .write_data(write_data), .read_data(read_data), .done(done));
endmodule
`;
}

/**
 * Writes `primitives/` into `folder`: the bundled library, but laid out as Calyx's own is. Its sequential memories of
 * two to four dimensions wrap one of one dimension, so their words are at `CELL.mem.mem`.
 */
export function writeNestedLibrary(folder: string): void {
  const filter = (path: string): boolean => !path.endsWith(".ts");
  cpSync(join(packageRoot(), "primitives"), join(folder, "primitives"), { recursive: true, filter });
  for (const kind of ["seq", "dyn"]) {
    const path = join(folder, "primitives", "memories", `${kind}.sv`);
    const modules = new RegExp(String.raw`^module ${kind}_mem_d([234])\b[\s\S]*?^endmodule\n`, "gm");
    writeFileSync(
      path,
      readFileSync(path, "utf8").replace(modules, (_, count) => wrapper(kind, Number(count))),
    );
  }
}
