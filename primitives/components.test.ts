import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { capture } from "../suites/support/capture.js";
import { LIBRARY } from "../suites/support/primitives/declarations.js";
import { runBench } from "../suites/support/primitives/icarus.js";
import { operandPairs, Random } from "../suites/support/primitives/operands.js";
import { calyx } from "../toolkit/commands/calyx/command.js";

type Call = Readonly<Record<string, bigint>>;

interface Component {
  readonly file: string;
  readonly name: string;
  readonly inputWidths: Readonly<Record<string, number>>;
  readonly output: string;
}

async function compile(files: readonly string[], cells: string, passes: string): Promise<string> {
  const imports = files.map((file) => `import "primitives/${file}";\n`).join("");
  const stdin = `${imports}component main() -> () { cells { ${cells} } wires { done = go; } control {} }`;
  const { status, stdout, stderr } = await capture(calyx, ["-p", passes, "-b", "verilog"], { stdin });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

/** The component's output after each call, read once its inputs have been taken away. */
async function answers(component: Component, calls: readonly Call[], passes: string): Promise<bigint[]> {
  const ports = Object.entries(component.inputWidths);
  const drive = (call: Call) => ports.map(([port, width]) => `${port} = ${width}'d${call[port] ?? 0};`).join(" ");
  const bench = `module bench;
  logic clk = 0, reset = 1, go = 0;
  wire done;
  ${ports.map(([port, width]) => `logic [${width - 1}:0] ${port} = 0;`).join(" ")}
  ${component.name} unit(.*, .${component.output}());
  task tick; #1 clk = 1; #1 clk = 0; endtask
  task call;
    go = 1;
    repeat (1000) if (!done) tick;
    if (!done) $fatal(1, "no done");
    go = 0;
    tick;
    ${drive({})}
    tick;
    $display("%0d", unit.${component.output});
  endtask
  initial begin
    tick;
    reset = 0;
    ${calls.map((call) => `${drive(call)} call;`).join("\n    ")}
  end
endmodule
`;
  const design = await compile([component.file], `@protected unit = ${component.name}();`, passes);
  const { log } = runBench({ "bench.sv": bench, "design.sv": design }, ["design.sv"]);
  expect(log).toMatch(/^(\d+\n)+$/);
  return log.trimEnd().split("\n").map(BigInt);
}

function wrappedPower(base: bigint, exponent: bigint): bigint {
  if (exponent < 100n) return BigInt.asUintN(32, base ** exponent);
  return BigInt.asUintN(32, wrappedPower(base, exponent / 10n) ** 10n * base ** (exponent % 10n));
}

/** Prefixes and addresses stray little from a few networks, so that matches nest and tie. */
function routingCalls(): Call[] {
  const random = new Random();
  const networks = [0xc0a8_0001n, 0x8000_0000n, 0x0a00_ff00n];
  const address = () => networks[random.below(3)] ^ (random.flag(0.7) << random.bits(5));
  const lengths = [0n, 1n, 2n, 8n, 8n, 17n, 24n, 31n, 32n];
  return [
    { search_en: 1n, in: 0n },
    { search_en: 1n, in: 0x8000_0000n },
    { write_en: 1n, prefix_len: 0n, write_index: 31n },
    { search_en: 1n, in: 0x8000_0000n },
    { search_en: 1n, in: 0x7fff_ffffn },
    ...Array.from({ length: 200 }, () => ({
      write_en: random.flag(0.5),
      search_en: random.flag(0.7),
      in: address(),
      prefix_len: lengths[random.below(lengths.length)],
      write_index: random.bits(5),
    })),
  ];
}

function routingAnswers(calls: readonly Call[]): bigint[] {
  const prefixes = Array<string>(32).fill("0");
  let [miss, answer] = [0n, 0n];
  return calls.map(({ write_en, search_en, in: address = 0n, prefix_len, write_index }) => {
    const bits = address.toString(2).padStart(32, "0");
    if (search_en) {
      const lengths = prefixes.map((prefix) => (bits.startsWith(prefix) ? prefix.length : 0));
      const longest = Math.max(...lengths);
      answer = longest > 0 ? BigInt(lengths.lastIndexOf(longest)) : miss;
    }
    if (write_en && prefix_len === 0n) miss = write_index;
    else if (write_en) prefixes[Number(write_index)] = bits.slice(0, Number(prefix_len));
    return answer;
  });
}

test.each(["no-opt", "all"])("pow gives the wrapped power under -p %s", async (passes) => {
  const pow = { file: "math.futil", name: "pow", inputWidths: { base: 32, exp: 32 }, output: "out" };
  const calls = operandPairs(32, 30).map(([base, exp]) => ({ base, exp }));
  expect(await answers(pow, calls, passes)).toEqual(calls.map(({ base, exp }) => wrappedPower(base, exp)));
});

test.each(["no-opt", "all"])("TCAM_IPv4 finds the longest prefix under -p %s", async (passes) => {
  const inputWidths = { write_en: 1, search_en: 1, in: 32, prefix_len: 6, write_index: 5 };
  const tcam = { file: "tcam.futil", name: "TCAM_IPv4", inputWidths, output: "index" };
  const calls = routingCalls();
  expect(await answers(tcam, calls, passes)).toEqual(routingAnswers(calls));
});

test("each file compiles alone, and all of them together", async () => {
  const files = readdirSync(LIBRARY, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".futil"));
  const bench = "module bench; logic go, clk, reset, done; main main(.*); endmodule";
  for (const imports of [...files.map((file) => [file]), files]) {
    const design = await compile(imports, "", "no-opt");
    expect(runBench({ "bench.sv": bench, "design.sv": design }, ["design.sv"])).toEqual({ status: 0, log: "" });
  }
});
