/** The far side of pool.ts. */
import { serve } from "../../../host/processes/thread.js";
import type { Settings } from "../settings.js";
import { openSides } from "../sides.js";
import { checkSeed, explainSeed, type Tasks } from "./tasks.js";

serve((settings: Settings): Tasks => {
  const interrupter = new AbortController();
  const opening = openSides(settings, interrupter.signal);
  // Its failure is each task's reply.
  opening.catch(() => {});
  return {
    check: async (seed, plan) => checkSeed(await opening, seed, plan),
    explain: async (sighting, plan) => explainSeed(await opening, sighting, plan),
    interrupt: async () => interrupter.abort(),
  };
});
