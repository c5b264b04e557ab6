/** The names in a design, as any simulator lists them. */

export interface Dimension {
  readonly lowest: number;
  readonly count: number;
}

export interface Declaration {
  /** The harness knows it by this. A port of an instance may share it with the net outside. */
  readonly id: number;
  /** From the top module down. */
  readonly path: readonly string[];
  readonly width: number;
  /** The bounds of its bits, where the simulator tells them. */
  readonly range?: { readonly left: number; readonly right: number };
  /** Verilator tells this only of the top module's inputs. */
  readonly isNet: boolean;
  /** Set for the top module's ports. */
  readonly direction?: string;
  /** For an array. Icarus lists one of several dimensions flat, from 0. */
  readonly dimensions?: readonly Dimension[];
}

export type Member =
  | { readonly kind: "scope"; readonly scope: DesignScope }
  | { readonly kind: "signal"; readonly declaration: Declaration }
  | { readonly kind: "constant"; readonly bits: string }
  /** A real or a string. */
  | { readonly kind: "other" };

export interface DesignScope {
  readonly path: readonly string[];
  readonly members: Map<string, Member>;
  /** The members that are ports. If this is set, `members` is read only on first use. */
  readonly ports?: ReadonlyMap<string, Member>;
}

/** The harness has a driver on each input of the top module. */
export function isDriven({ direction, isNet }: Declaration): boolean {
  return isNet && direction !== undefined && direction !== "output";
}

/** Where a clock usually goes. Under Icarus, each of these has a clock generator of its own. */
export function isTopLevelBit({ path, width, dimensions, isNet, direction }: Declaration): boolean {
  return path.length === 2 && width === 1 && !dimensions && (direction ? direction !== "output" : !isNet);
}
