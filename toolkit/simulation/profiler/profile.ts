import { Interpreter } from "../interpreter/interpreter.js";
import { trustLibraryCopies } from "../interpreter/library-copies.js";
import { type InterpretOptions, runToEnd } from "../interpreter/run-to-end.js";
import { type Frame, Profile } from "./frames.js";
import { InstanceWatcher } from "./instance-watcher.js";
import { Origins } from "./origins.js";
import type { Stages } from "./stages.js";

/** Runs the optimised design to its end, and charges each of its cycles to the source. */
export async function measureProfile(stages: Stages, options: InterpretOptions = {}): Promise<Profile> {
  const origins = new Origins(stages.source);
  const profile = new Profile(origins.entry);
  const observe: InterpretOptions["observe"] = ({ top }, values) => {
    const watcher = new InstanceWatcher(top, { stages, origins, profile, values });
    const port = top.scope.own("done");
    const done = port && top.signal(port);
    const stacks: Frame[] = [];
    return () => {
      if (!done || values.isHigh(done)) return;
      stacks.length = 0;
      watcher.sample();
      watcher.addStacks(profile.root, stacks);
      profile.charge(stacks);
    };
  };
  const program = trustLibraryCopies(stages.hardware, options.onWarning);
  await runToEnd(new Interpreter(program, { ...options, observe }), options);
  profile.finish();
  return profile;
}
