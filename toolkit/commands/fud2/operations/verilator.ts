import { verilator } from "../../../simulation/simulators/verilator.js";
import { simulatorOperation } from "./simulate.js";

export const { check, commands, run } = simulatorOperation(verilator);
