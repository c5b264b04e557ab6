/** The far side of thread-engine.ts. */
import { serve } from "../../../host/processes/thread.js";
import type { Engine, EngineSettings } from "./engine.js";
import { LocalEngine } from "./local-engine.js";

serve((settings: EngineSettings): Engine => new LocalEngine(settings));
