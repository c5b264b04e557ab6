/** `calyx-toolkit/testbench`. What is exported here keeps working in later releases; docs/testbench.md describes it. */

export type { MemoryContents, MemoryData } from "../simulation/data-format/plain-data.js";
export type { AxiOptions } from "./axi/bus.js";
export { AxiLiteManager, type AxiLiteManagerOptions, type AxiResponse } from "./axi/lite-manager.js";
export { type AxiBurst, AxiRam, type AxiRamOptions } from "./axi/ram.js";
export { type CallResult, call, reset } from "./calyx/go-done.js";
export { dumpMemories, loadMemories } from "./calyx/memory-data.js";
export { MemoryModel, type MemoryModelOptions } from "./calyx/memory-model.js";
export { ReadyValidDriver, ReadyValidMonitor, type ReadyValidOptions } from "./calyx/ready-valid.js";
export { writeDutTypes } from "./dut-types.js";
export { TestbenchError, type TestbenchErrorKind } from "./errors.js";
export type { SimulateOptions } from "./options.js";
export type { Dut, Handle } from "./signals/handles.js";
export type { Signal } from "./signals/signal.js";
export { simulate } from "./simulate.js";
export type { TimeUnit } from "./time-scale.js";
export { Clock } from "./triggers/clock.js";
export { Combine, First, withTimeout } from "./triggers/combinators.js";
export { Event } from "./triggers/event.js";
export { Lock } from "./triggers/lock.js";
export { Queue } from "./triggers/queue.js";
export { startSoon, type Task } from "./triggers/task.js";
export {
  ClockCycles,
  FallingEdge,
  getSimTime,
  ReadOnly,
  ReadWrite,
  RisingEdge,
  Timer,
  ValueChange,
} from "./triggers/timing-triggers.js";
export type { Trigger } from "./triggers/trigger.js";
