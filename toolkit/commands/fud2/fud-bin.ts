#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { fud } from "./fud.js";

await runInProcess(fud);
