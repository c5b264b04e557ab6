/** `calyx-toolkit/frontends`. What is exported here keeps working in later releases; docs/frontends.md describes it. */
import { fail, type SourceFile } from "../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../compiler/diagnostics/nearest-name.js";
import { type ExpParameters, exp } from "../../compiler/frontends/exp/exp.js";
import { type Generator, Parameters } from "../../compiler/frontends/generator.js";
import { loadMrxl } from "../../compiler/frontends/mrxl/check.js";
import { buildMrxl } from "../../compiler/frontends/mrxl/compile.js";
import { type NttParameters, ntt } from "../../compiler/frontends/ntt.js";
import { type QueueParameters, queue } from "../../compiler/frontends/queues/queue.js";
import { type SystolicParameters, systolic } from "../../compiler/frontends/systolic.js";
import type { Program } from "../../compiler/ir/program.js";
import { frontEndBuilder } from "./generate.js";

export type { ExpParameters, NttParameters, QueueParameters, SystolicParameters };

function generate<Given extends object>(generator: Generator<Given>, given: Given): Program {
  const values = { ...given } as Record<string, unknown>;
  const keys = Object.keys(generator.parameters);
  const stray = Object.keys(values).find((key) => !keys.includes(key));
  if (stray !== undefined)
    fail(`${generator.name} has no parameter named ${stray}`, undefined, { help: suggestName(stray, keys) });
  return generator.build(frontEndBuilder(), new Parameters(values));
}

export function generateSystolic(parameters: SystolicParameters): Program {
  return generate(systolic, parameters);
}

export function generateNtt(parameters: NttParameters): Program {
  return generate(ntt, parameters);
}

export function generateExp(parameters: ExpParameters): Program {
  return generate(exp, parameters);
}

export function generateQueue(parameters: QueueParameters): Program {
  return generate(queue, parameters);
}

export function compileMrxl(source: SourceFile): Program {
  return buildMrxl(frontEndBuilder(), loadMrxl(source));
}
