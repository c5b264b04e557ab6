#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { calmJit } from "../../host/command/calm-jit.js";
import { runInProcess } from "../../host/command/run-in-process.js";
import { runt } from "./runt.js";

// V8 would answer a long run's steady garbage by growing its young space. A later V8 may not know the flag, and say so.
if (Number.parseInt(process.versions.v8, 10) <= 12) setFlagsFromString("--semi-space-growth-factor=1");
// Optimising runt itself would take a core from the tests.
calmJit();

await runInProcess(runt);
