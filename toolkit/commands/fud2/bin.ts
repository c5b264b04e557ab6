#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { fud2 } from "./fud2.js";

await runInProcess(fud2);
