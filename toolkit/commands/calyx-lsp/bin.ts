#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { calyxLsp } from "./command.js";

await runInProcess(calyxLsp);
