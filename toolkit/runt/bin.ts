#!/usr/bin/env node
import { runInProcess } from "../command/run-in-process.js";
import { runt } from "./runt.js";

await runInProcess(runt);
