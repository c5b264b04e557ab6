import { exp } from "./exp/exp.js";
import type { Generator } from "./generator.js";
import { ntt } from "./ntt.js";
import { queue } from "./queues/queue.js";
import { systolic } from "./systolic.js";

/** Each is a kind for `calyx-gen`, and a state of `fud2`. */
export const GENERATORS = [systolic, ntt, exp, queue] as unknown as readonly Generator[];
