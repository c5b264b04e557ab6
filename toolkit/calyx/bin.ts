#!/usr/bin/env node
import { runInProcess } from "../command/run-in-process.js";
import { calyx } from "./command.js";

void runInProcess(calyx);
