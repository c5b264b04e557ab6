/** `calyx-toolkit/testbench`. What is exported here keeps working in later releases; docs/testbench.md describes it. */

export { type CallResult, call, reset } from "./calyx/go-done.js";
export { dumpMemories, loadMemories, type MemoryContents, type MemoryData } from "./calyx/memory-data.js";
export { MemoryModel, type MemoryModelOptions } from "./calyx/memory-model.js";
export { ReadyValidDriver, ReadyValidMonitor, type ReadyValidOptions } from "./calyx/ready-valid.js";
export { TestbenchError, type TestbenchErrorKind } from "./errors.js";
export type { SimulateOptions } from "./options.js";
export { Clock } from "./scheduling/clock.js";
export { Combine, First, withTimeout } from "./scheduling/combinators.js";
export { Event } from "./scheduling/event.js";
export { Lock } from "./scheduling/lock.js";
export { Queue } from "./scheduling/queue.js";
export { startSoon, type Task } from "./scheduling/task.js";
export {
  ClockCycles,
  FallingEdge,
  getSimTime,
  ReadOnly,
  ReadWrite,
  RisingEdge,
  Timer,
  ValueChange,
} from "./scheduling/timing-triggers.js";
export type { Trigger } from "./scheduling/trigger.js";
export type { Dut, Handle } from "./signals/handles.js";
export type { Signal } from "./signals/signal.js";
export { simulate } from "./simulate.js";
export type { TimeUnit } from "./time-scale.js";
