import { Thread } from "../../../host/processes/thread.js";
import { type Engine, type EngineSettings, ExplorerError } from "./engine.js";

/** An engine in a thread of its own, so that no pass, diff or simulation holds up a key. */
export function threadEngine(settings: EngineSettings): Engine {
  const thread = new Thread<Engine>({
    script: "explorer.js",
    settings,
    silenced: ["stdout", "stderr"],
    stopped: (cause) => `error: the compiler stopped: ${cause}\n`,
  });
  const remote =
    <Method extends keyof Engine>(method: Method) =>
    (...parameters: Parameters<Engine[Method]>) =>
      thread.call(method, ...parameters).catch(({ message }: Error) => Promise.reject(new ExplorerError(message)));
  return {
    open: remote("open"),
    components: remote("components"),
    summary: remote("summary"),
    diff: remote("diff"),
    changes: remote("changes"),
    diffWith: remote("diffWith"),
    distance: remote("distance"),
    remarks: remote("remarks"),
    hardware: remote("hardware"),
    schedules: remote("schedules"),
    touches: remote("touches"),
    text: remote("text"),
    verilog: remote("verilog"),
    blame: remote("blame"),
    outcome: remote("outcome"),
    wrongWrite: remote("wrongWrite"),
    saveTest: remote("saveTest"),
    close: () => thread.close(),
  };
}
