/**
 * MrXL to Calyx. A statement with the factor P gets P lanes, which share one index and move in step. Where its arrays
 * have more than P banks, each lane takes several in turn.
 */
import { indexWidth } from "../../builder/component.js";
import type {
  Body,
  Builder,
  Cell,
  ComponentBuilder,
  Memory,
  Register,
  Value,
  Wires,
  Word,
} from "../../builder/interface.js";
import { library } from "../../builder/library.js";
import { lookUp, memoized } from "../../ir/collections.js";
import type { Program } from "../../ir/program.js";
import { countRound, times } from "../counting.js";
import { type MrxlProgram, WORD_WIDTH } from "./check.js";
import { isNumber, type MrxlStatement, type Operator, type Token } from "./parse.js";

const MULTIPLIER = library.std_mult_pipe(WORD_WIDTH);
const DIVIDER = library.std_div_pipe(WORD_WIDTH);
const PRODUCT_CYCLES = 3;

/** What one lane does in one step. */
interface Job {
  readonly left: Value;
  readonly right: Value;
  readonly into: Register | Word;
}

/** Statements run one after another, so they all use the same units. */
class Lanes {
  private readonly multipliers = new Map<number, Cell<typeof MULTIPLIER>>();
  private readonly dividers = new Map<number, Cell<typeof DIVIDER>>();

  constructor(private readonly main: ComponentBuilder) {}

  /** Does the jobs side by side. `finish` adds to the cycle in which their results are written. */
  step(name: string, operator: Operator, jobs: readonly Job[], finish?: (group: Wires, when: Value) => void): Body {
    const { main } = this;
    const divisions: Body[] = [];
    const latency = operator === "*" ? PRODUCT_CYCLES : 1;
    const writing = main.staticGroup(name, latency, (group) => {
      const when = group.during(latency - 1);
      for (const [lane, { left, right, into }] of jobs.entries()) {
        if (operator === "*") {
          const unit = memoized(this.multipliers, lane, () => main.cell(`multiplier_${lane}`, MULTIPLIER));
          group.set(unit, { left, right, go: 1 });
          group.write(into, unit.out, when);
        } else if (operator === "/") {
          const unit = memoized(this.dividers, lane, () => main.cell(`divider_${lane}`, DIVIDER));
          divisions.push(main.invoke(unit, { left, right }));
          group.write(into, unit.out_quotient);
        } else {
          group.write(into, operator === "+" ? left.add(right) : left.sub(right));
        }
      }
      finish?.(group, when);
    });
    return divisions.length === 0 ? writing : [main.par(divisions), writing];
  }
}

/** Whether a reduce gives the same result in any order, so that each lane can keep a running value of its own. */
function isUnordered({ operator, operands: [left, right] }: MrxlStatement): boolean {
  return "+*".includes(operator) && !isNumber(left) && !isNumber(right) && left.text !== right.text;
}

export function buildMrxl(builder: Builder, { variables, statements }: MrxlProgram): Program {
  const main = builder.at(statements[0].target.span, () => builder.component("main"));
  const banksOf = new Map<string, Memory[]>();
  for (const { name, span, role, size = 1, memories } of variables.values()) {
    const add = (bank: string): Memory =>
      main.memory(bank, WORD_WIDTH, [size / memories.length], { external: role !== "internal" });
    banksOf.set(
      name,
      builder.at(span, () => memories.map(add)),
    );
  }
  const lanes = new Lanes(main);
  const number = ({ text, span }: Token): Value => builder.at(span, () => main.constant(WORD_WIDTH, BigInt(text)));

  const compile = (statement: MrxlStatement): Body => {
    const { target, fold, bindings, operator, operands } = statement;
    const { size = 1, memories } = lookUp(variables, bindings[0].array.text);
    const width = fold && !isUnordered(statement) ? 1 : Number(statement.factor.text);
    const [rounds, words] = [memories.length / width, size / memories.length];
    const index = main.register(`${target.text}_index`, indexWidth(words));
    const word = ({ text }: Token, bank: number): Word => lookUp(banksOf, text)[bank].at(index.out);
    const running = times(fold ? width : 0, (lane) => main.register(`${target.text}_running_${lane}`, WORD_WIDTH));
    const jobOf = (lane: number, bank: number): Job => {
      const [left, right] = operands.map((operand) => {
        const binding = bindings.find(({ name }) => name.text === operand.text);
        if (binding) return word(binding.array, bank);
        return isNumber(operand) ? number(operand) : running[lane].out;
      });
      return { left, right, into: fold ? running[lane] : word(target, bank) };
    };
    const loops = times(rounds, (round) => {
      const jobs = times(width, (lane) => jobOf(lane, lane * rounds + round));
      const step = lanes.step(`${target.text}_step`, operator, jobs, (group, when) =>
        countRound(group, index, words - 1, when),
      );
      return main.repeat(words, step, { static: operator !== "/" });
    });
    if (!fold) return loops;

    const start = main.staticGroup(`${target.text}_start`, 1, (group) => {
      for (const [lane, register] of running.entries())
        group.write(register, lane === 0 ? number(fold.initial) : operator === "*");
    });
    const tree: Body[] = [];
    for (let left = width; left > 1; left = Math.ceil(left / 2)) {
      const jobs = times(Math.floor(left / 2), (lane) => ({
        left: running[lane].out,
        right: running[left - 1 - lane].out,
        into: running[lane],
      }));
      tree.push(lanes.step(`${target.text}_combine`, operator, jobs));
    }
    return [start, loops, tree, main.store(lookUp(banksOf, target.text)[0].at(0), running[0].out, { static: true })];
  };

  for (const statement of statements) builder.at(statement.target.span, () => main.control(compile(statement)));
  return builder.build();
}
