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
    check: async (seed) => checkSeed(await opening, seed),
    explain: async (sighting, folder) => explainSeed(await opening, sighting, folder),
    interrupt: async () => interrupter.abort(),
  };
});
