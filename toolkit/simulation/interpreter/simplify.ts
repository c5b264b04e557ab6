import type { Netlist, Signal } from "./netlist.js";

/** The signal that holds the value of `signal`. */
export function resolve(signal: Signal): Signal {
  return signal.alias ?? signal;
}

/** Finds the ports that are only other names for a signal or a constant, and points each alias straight at its end. */
export function resolveAliases(netlist: Netlist): void {
  for (const signal of netlist.signals) {
    if (signal.alias) signal.follows = signal.alias;
    if (signal.alias || signal.formula || signal.constant !== undefined || signal.initial !== undefined) continue;
    const [only, other] = signal.drivers;
    if (!only) signal.constant = 0n;
    else if (other) continue;
    else if (only.when === netlist.high && only.source.width === signal.width) signal.alias = only.source;
    else if (only.source === netlist.high && signal.width === 1) signal.alias = only.when;
  }
  for (const signal of netlist.signals) {
    const chain = new Set<Signal>();
    let end = signal;
    while (end.alias && !chain.has(end)) {
      chain.add(end);
      end = end.alias;
    }
    // A ring of wires: one port on it goes back to its driver, and the loop is then found like any other.
    if (end.alias) {
      while (end.drivers.length === 0 && end.alias) end = end.alias;
      end.alias = undefined;
    }
    for (const link of chain) if (link !== end) link.alias = end;
  }
}
