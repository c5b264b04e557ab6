#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { cider } from "./command.js";

await runInProcess(cider);
