#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { runInProcess } from "../../host/command/run-in-process.js";
import { runt } from "./runt.js";

// V8 would answer a long run's steady garbage by growing its young space, which adds a sixth to the peak memory
// of 5,000 tests. A later V8 may not know the flag, and say so.
if (Number.parseInt(process.versions.v8, 10) <= 12) setFlagsFromString("--semi-space-growth-factor=1");

await runInProcess(runt);
