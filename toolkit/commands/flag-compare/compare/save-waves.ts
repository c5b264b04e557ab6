import { rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { refuseToOverwrite } from "../../../host/files/refuse-to-overwrite.js";
import { writeFile } from "../../../host/files/write-output.js";
import { interpreter } from "../../../simulation/simulators/interpreter.js";
import type { Design, Simulator } from "../../../simulation/simulators/simulator.js";
import type { Blame } from "../bisect/bisect.js";
import { stagesAround } from "../bisect/culprit-work.js";
import { isFault } from "../compilers/compiler.js";
import { prepareFolder } from "../reduce/test-files.js";
import type { Trial } from "../trial.js";

/** Writes the waveform of each side and, given a culprit, of the stages around it. Returns the files' names. */
export async function saveWaves(
  folder: string,
  trial: Trial,
  blame: Blame | undefined,
  inputs: Iterable<string> = [],
): Promise<string[]> {
  const { left, right, settings } = trial.sides;
  const saved: string[] = [];
  const save = async (stem: string, simulator: Simulator, design: Design | undefined): Promise<void> => {
    const name = join(folder, `${stem}.vcd`);
    refuseToOverwrite(name, [...inputs], settings.cwd, "--waves");
    prepareFolder(name, settings.cwd);
    const waveform = design && (await trial.waveform(simulator, design));
    if (waveform) {
      writeFile(name, waveform, settings.cwd);
      saved.push(name);
    } else if (statSync(resolve(settings.cwd, name), { throwIfNoEntry: false })?.isFile()) {
      // What an earlier run left must not pass for this one's.
      rmSync(resolve(settings.cwd, name));
    }
  };
  for (const side of [left, right]) {
    const design = await trial.design(side);
    await save(side.name, side.simulator, isFault(design) ? undefined : design);
  }
  if (!blame) return saved;
  const stages = await stagesAround(blame);
  for (const stem of ["before", "after"] as const) await save(stem, interpreter(), stages && { program: stages[stem] });
  return saved;
}
