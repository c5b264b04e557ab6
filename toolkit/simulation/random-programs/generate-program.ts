import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../../compiler/ir/program.js";
import { packageRoot } from "../../host/files/package-root.js";
import { compile, printProgram } from "../../host/index.js";
import type { Data } from "../data-format/memories.js";
import { unsignedFormat } from "../data-format/number-format.js";
import { deriveProgram } from "./derive-program.js";
import type { MemoryType, Setting } from "./generator/builder.js";
import { defineCallee } from "./generator/callees.js";
import type { Construct } from "./generator/constructs.js";
import { defineEntryPoint, wordCount } from "./generator/entry-point.js";
import { type Feature, hasShapeAmong } from "./portable.js";
import { Random } from "./random.js";

export interface GeneratorOptions {
  /** About how many compound statements the entry point has. By default the seed chooses, from 2 to 8. */
  readonly size?: number;
  /** How many components the entry point can call. By default the seed chooses, from 0 to 4. */
  readonly callees?: number;
  /** Whether the entry point does nothing but run loop nests over memories. By default it then has no callees. */
  readonly loops?: boolean;
  /** How many rewrites to try on the program afterward, none of which changes its results. By default the seed chooses. */
  readonly rewrites?: number;
  /** Whether it may define primitives, which the interpreter can run only with models of them. */
  readonly ownPrimitives?: boolean;
  /**
   * Makes the program for another compiler, and without these features. It is then laid out as our compiler prints it,
   * and imports the primitives that the Rust compiler lowers `@sync` with.
   */
  readonly without?: readonly Feature[];
}

export interface RandomProgram {
  readonly seed: number;
  readonly text: string;
  /** For its `@external` memories. */
  readonly data: Data;
  /** If the entry point has ports or `ref` cells, a program that watches and answers them: see `surround`. */
  readonly surroundings?: string;
  readonly constructs: ReadonlySet<Construct>;
}

const WIDTHS = [8, 8, 16, 16, 32, 32, 32, 33, 64, 70];

/** How often a program is drawn again because it has something that it must be without. */
const MOST_DRAWS = 1000;

const OWN_SHARES = ["none", "none", "none", "none", "none", "primitives", "primitives", "multiplier"] as const;

const SHAPES = [
  { sizes: [4], addressWidth: 2 },
  { sizes: [3], addressWidth: 2 },
  { sizes: [5], addressWidth: 4 },
  { sizes: [2, 3], addressWidth: 2 },
];

/** Each library file beyond the core, with a mark of its use: a file that is left out need not be simulated. */
const LIBRARY: readonly (readonly [string, RegExp])[] = [
  ["binary_operators", /_pipe\(|std_s(?:add|sub|rsh|lt|gt)\(/],
  ["math", /sqrt\(/],
  ["pipelined", /pipelined_mult\(/],
  ...["addFN", "mulFN", "divSqrtFN", "compareFN", "fpToInt", "intToFp"].map(
    (unit) => [`float/${unit}`, new RegExp(`std_${unit}\\(`)] as const,
  ),
  ["memories/comb", /comb_mem/],
  ["memories/seq", /seq_mem/],
  ["memories/dyn", /dyn_mem/],
];

function withImports(body: string, { own }: Setting): string {
  const library = own === "multiplier" ? LIBRARY.filter(([file]) => file !== "binary_operators") : LIBRARY;
  const files = ["core", ...library.filter(([, use]) => use.test(body)).map(([file]) => file)];
  return `${files.map((file) => `import "primitives/${file}.futil";\n`).join("")}\n${body}\n`;
}

function load(text: string): Program {
  return compile({ name: "random.futil", text }, [], { cwd: packageRoot() });
}

function rewritten(text: string, { random, constructs }: Setting, count: number): string {
  if (count === 0) return text;
  const { program, rewrites } = deriveProgram(load(text), random, count);
  for (const name of rewrites) constructs.add(name);
  return printProgram(program, "file");
}

function draw(seed: number, random: Random, options: GeneratorOptions): RandomProgram {
  const without = new Set(options.without);
  const width = random.pick(WIDTHS.filter((each) => each <= 64 || !without.has("wider than 64 bits")));
  const memoryTypes = random.several(1, 2, (): MemoryType => {
    return { kind: random.pick(["comb", "comb", "comb", "seq", "seq", "dyn"] as const), ...random.pick(SHAPES) };
  });
  const own = options.ownPrimitives ? random.pick(OWN_SHARES) : "none";
  const setting: Setting = {
    random,
    without,
    width,
    memoryTypes,
    own,
    callees: [],
    definitions: new Map(),
    constructs: new Set(),
  };
  if (width > 64) setting.constructs.add("wider than 64 bits");
  const { size = random.between(2, 8), callees = options.loops ? 0 : random.between(0, 4) } = options;
  while (setting.callees.length < callees) {
    const { callee, text } = defineCallee(setting, random.between(0, 2));
    setting.callees.push(callee);
    setting.definitions.set(callee.name, text);
  }
  const entry = defineEntryPoint(setting, size, options.loops);
  const body = [...setting.definitions.values(), entry.text].join("\n\n");
  const data = new Map(
    entry.externals.map((memory) => {
      const words = Array.from({ length: wordCount(memory) }, () => random.bits(width));
      return [memory.name, { format: unsignedFormat(width), sizes: memory.type.sizes, words }];
    }),
  );
  const drawn = random.chance(0.35) ? random.between(1, 4) : 0;
  const text = rewritten(withImports(body, setting), setting, options.rewrites ?? drawn);
  const surroundings = entry.surroundings && withImports(entry.surroundings, setting);
  return { seed, text, data, surroundings, constructs: setting.constructs };
}

/**
 * A well-formed program that ends, has no race and reads nothing undefined, and whose results depend only on the rules
 * in docs/timing.md. The same seed and options give the same program.
 */
export function generateProgram(seed: number, options: GeneratorOptions = {}): RandomProgram {
  const random = new Random(seed);
  if (!options.without) return draw(seed, random, options);
  const without = new Set(options.without);
  for (let count = 0; count < MOST_DRAWS; count++) {
    const drawn = draw(seed, random, options);
    if ([...drawn.constructs].some((construct) => without.has(construct))) continue;
    const program = load(drawn.text);
    if (hasShapeAmong(program, without)) continue;
    const imports = drawn.text.includes("@sync") ? [...program.imports, "primitives/sync.futil"] : program.imports;
    return { ...drawn, text: printProgram({ ...program, imports }, "file") };
  }
  return fail(`cannot generate a program without ${[...without].join(", ")}`);
}
