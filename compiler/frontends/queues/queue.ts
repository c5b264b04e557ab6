/** A queue, and a `main` that gives it a list of commands and records the answers. */
import { indexWidth } from "../../builder/component.js";
import type { Word } from "../../builder/interface.js";
import type { Generator } from "../generator.js";
import { heapQueue } from "./heap.js";
import { HEAP, POLICY_NAMES, type PolicyTree, readPolicy } from "./policy.js";
import { VALUE_WIDTH } from "./shell.js";
import { treeQueue } from "./tree.js";

export interface QueueParameters {
  /** A name such as `rr_3flow`, or a tree. */
  readonly policy: string | PolicyTree;
  readonly commands: number;
  readonly keepgoing?: boolean;
  readonly capacity?: number;
}

const [MOST_COMMANDS, MOST_CAPACITY, USUAL_CAPACITY] = [2 ** 20, 2 ** 16, 16];
const [PUSHED, FAILED] = [2 ** VALUE_WIDTH - 2, 2 ** VALUE_WIDTH - 1];

export const queue: Generator<QueueParameters> = {
  name: "queue",
  summary: "a queue that serves a list of pushes and pops",
  parameters: {
    policy: { flags: [], kind: "text", meaning: `${POLICY_NAMES.join(", ")}, or a .json file that holds a tree` },
    commands: { flags: [], kind: "number", meaning: "the length of the list" },
    keepgoing: { flags: ["--keepgoing"], kind: "switch", meaning: "go on after an error", isOptional: true },
    capacity: {
      flags: ["--capacity"],
      kind: "number",
      meaning: `the most values that it holds, a power of two (default: ${USUAL_CAPACITY})`,
      isOptional: true,
    },
  },
  build(builder, parameters) {
    const policy = readPolicy(parameters.value("policy"), (problem, help) =>
      parameters.refuse("policy", problem, help),
    );
    const count = parameters.integer("commands", 1, MOST_COMMANDS);
    const keepsGoing = parameters.truth("keepgoing", false);
    const capacity = parameters.powerOfTwo("capacity", 2, MOST_CAPACITY, USUAL_CAPACITY);

    const type = policy === HEAP ? heapQueue(builder, capacity) : treeQueue(builder, policy, capacity);
    const main = builder.component("main");
    const index = main.register("index", indexWidth(count));
    const word = (name: string, width = VALUE_WIDTH): Word =>
      main.memory(name, width, [count], { external: true }).at(index.out);
    const inputs = { cmd: word("commands", 1), value: word("values"), ...(policy === HEAP && { rank: word("ranks") }) };
    const [ans, err, isRunning] = [
      main.register("ans", VALUE_WIDTH),
      main.register("err", 1),
      main.register("running", 1),
    ];
    const start = main.staticGroup("start", 1, (group) => {
      group.write(index, 0);
      group.write(isRunning, 1);
    });
    const isStatic = policy !== HEAP;
    const call = main.invoke(main.cell("queue", type), inputs, { refs: { ans, err }, static: isStatic });
    const record = main.staticGroup("record", 1, (group) => {
      group.write(word("ans_mem"), err.out.select(FAILED, inputs.cmd.select(PUSHED, ans.out)));
      const hasMore = index.out.ne(count - 1);
      group.write(index, index.out.add(1), hasMore);
      group.write(isRunning, keepsGoing ? hasMore : hasMore.and(err.out.not()));
    });
    main.control(start, main.while(isRunning.out, main.seq([call, record], { static: isStatic })));
    return builder.build();
  },
};
