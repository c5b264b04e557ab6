/** The far side of compiler-thread.ts. */
import { serve } from "../../host/processes/thread.js";
import { compilerTasks } from "./compiler-tasks.js";

serve(compilerTasks);
