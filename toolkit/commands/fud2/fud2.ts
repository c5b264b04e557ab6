import type { Command } from "../../host/command/io.js";
import { type Dialect, drive } from "./driver.js";

const FUD2: Dialect = {
  name: "fud2",
  usage: "[options] [FILE] | check | list | config | register",
  examples: [
    "fud2 design.futil -o design.sv                           compile to Verilog",
    "fud2 design.futil --to dat -s sim.data=data.json         simulate, and print the memories",
    "fud2 design.futil --to dat --through cider               the same in the interpreter, from zeros",
    "fud2 design.futil -o run.vcd -s calyx.args='-p no-opt'   record a waveform",
    "fud2 design.futil --to jq -s jq.expr=.cycles             filter the results",
    "fud2 design.futil --to json-report                       area and longest path, from Yosys",
    "fud2 config --help                                       keys and plugins for every run",
    "fud2 check                                               see which external tools are installed",
  ],
  setting: "KEY=VALUE",
  translate: (request) => request,
};

export const fud2: Command = (argv, io) => drive(FUD2, argv, io);
