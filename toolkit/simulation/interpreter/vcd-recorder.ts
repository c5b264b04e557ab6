/** A VCD waveform of an interpreted run: the ports that each instance uses, and its groups' holes. */
import type { Elaboration } from "./elaborate.js";
import type { Instance } from "./instance.js";
import type { Signal, Values } from "./netlist.js";

/** Cycle N lasts from time 10 N to its rising clock edge at 10 (N + 1). */
const PERIOD = 10;
const CLOCK = "!";

export class VcdRecorder {
  private readonly chunks: Buffer[] = [];
  private readonly traces = new Map<Signal, { readonly code: string; last?: bigint }>();

  constructor(
    design: Elaboration,
    private readonly values: Values,
  ) {
    const { top } = design;
    const lines = ["$timescale 1ns $end", ...this.scope(top.path, top), "$enddefinitions $end"];
    this.add(lines.toSpliced(2, 0, `$var wire 1 ${CLOCK} clock $end`));
  }

  private add(lines: readonly string[]): void {
    this.chunks.push(Buffer.from(`${lines.join("\n")}\n`));
  }

  private scope(name: string, instance: Instance): string[] {
    const variables = Array.from(instance.ports, ([port, signal]) => {
      const trace = this.traces.get(signal) ?? { code: this.traces.size.toString(36) };
      this.traces.set(signal, trace);
      // The names are those of the Verilog, such as r_out and g_go.
      return `$var wire ${signal.width} ${trace.code} ${port.replace(/[.[]/g, "_").replace("]", "")} $end`;
    });
    const children = [...instance.children].flatMap(([cell, child]) => this.scope(cell, child));
    return [`$scope module ${name} $end`, ...variables, ...children, "$upscope $end"];
  }

  sample(): void {
    const time = this.values.cycle * PERIOD;
    const lines = [`#${time}`, `1${CLOCK}`];
    for (const [signal, trace] of this.traces) {
      const value = this.values.read(signal);
      if (value === trace.last) continue;
      trace.last = value;
      lines.push(signal.width === 1 ? `${value}${trace.code}` : `b${value.toString(2)} ${trace.code}`);
    }
    this.add([...lines, `#${time + PERIOD / 2}`, `0${CLOCK}`]);
  }

  finish(): Uint8Array {
    return Buffer.concat(this.chunks);
  }
}
