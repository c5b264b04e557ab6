import { type Atom, HIGH, LOW, type Port } from "./atoms.js";

export type Comparison = "==" | "!=" | "<" | ">" | "<=" | ">=";

/** A condition. An atom holds when it is not zero. `&` and `|` take any number of terms, so long guards stay shallow. */
export type Guard =
  | Atom
  | { readonly kind: "not"; readonly term: Guard }
  | { readonly kind: "and" | "or"; readonly terms: readonly Guard[] }
  | { readonly kind: "compare"; readonly operator: Comparison; readonly left: Atom; readonly right: Atom }
  | TimeGuard;

/** `%[start:end]`: the cycles of a static group from `start` up to, but not including, `end`. */
export interface TimeGuard {
  readonly kind: "time";
  readonly start: number;
  readonly end: number;
}

export const ALWAYS: Guard = HIGH;
export const NEVER: Guard = LOW;

export function isAlways(guard: Guard): boolean {
  return guard.kind === "literal" && guard.value !== 0n;
}

export function isNever(guard: Guard): boolean {
  return guard.kind === "literal" && guard.value === 0n;
}

export function not(term: Guard): Guard {
  if (term.kind === "literal") return term.value === 0n ? ALWAYS : NEVER;
  return term.kind === "not" ? term.term : { kind: "not", term };
}

function junction(kind: "and" | "or", parts: readonly Guard[]): Guard {
  const terms: Guard[] = [];
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    if (part.kind === "literal") {
      if ((part.value === 0n) === (kind === "and")) return kind === "and" ? NEVER : ALWAYS;
    } else if (part.kind === kind) {
      for (const term of part.terms) terms.push(term);
    } else {
      terms.push(part);
    }
  }
  if (terms.length === 0) return kind === "and" ? ALWAYS : NEVER;
  return terms.length === 1 ? terms[0] : { kind, terms };
}

export function allOf(terms: readonly Guard[]): Guard {
  return junction("and", terms);
}

export function anyOf(terms: readonly Guard[]): Guard {
  return junction("or", terms);
}

export function and(left: Guard, right: Guard): Guard {
  if (left === ALWAYS) return right;
  return right === ALWAYS ? left : junction("and", [left, right]);
}

export function or(left: Guard, right: Guard): Guard {
  return junction("or", [left, right]);
}

export function compare(operator: Comparison, left: Atom, right: Atom): Guard {
  return { kind: "compare", operator, left, right };
}

export function during(start: number, end: number): Guard {
  return start < end ? { kind: "time", start, end } : NEVER;
}

/** The terms that must all hold. */
export function conjuncts(guard: Guard): readonly Guard[] {
  if (guard.kind === "and") return guard.terms;
  return isAlways(guard) ? [] : [guard];
}

export function forEachGuardPort(guard: Guard, visit: (port: Port) => void): void {
  switch (guard.kind) {
    case "literal":
    case "time":
      break;
    case "not":
      forEachGuardPort(guard.term, visit);
      break;
    case "and":
    case "or":
      for (let index = 0; index < guard.terms.length; index++) forEachGuardPort(guard.terms[index], visit);
      break;
    case "compare":
      forEachGuardPort(guard.left, visit);
      forEachGuardPort(guard.right, visit);
      break;
    default:
      visit(guard);
  }
}

export type GuardLeaf = Exclude<Guard, { kind: "not" | "and" | "or" }>;

/** Replaces atoms, comparisons and time guards, folding the constants that result. Returns `guard` if none changed. */
export function mapGuardLeaves(guard: Guard, replace: (leaf: GuardLeaf) => Guard): Guard {
  switch (guard.kind) {
    case "not": {
      const term = mapGuardLeaves(guard.term, replace);
      return term === guard.term ? guard : not(term);
    }
    case "and":
    case "or": {
      const { terms } = guard;
      let changed: Guard[] | undefined;
      for (let index = 0; index < terms.length; index++) {
        const term = mapGuardLeaves(terms[index], replace);
        if (term === terms[index]) continue;
        changed ??= terms.slice();
        changed[index] = term;
      }
      return changed ? junction(guard.kind, changed) : guard;
    }
    default:
      return replace(guard);
  }
}

export function mapGuardPorts(guard: Guard, replace: (port: Port) => Atom): Guard {
  if (guard.kind === "literal") return guard;
  return mapGuardLeaves(guard, (leaf) => {
    if (leaf.kind === "literal" || leaf.kind === "time") return leaf;
    if (leaf.kind !== "compare") return replace(leaf);
    const left = leaf.left.kind === "literal" ? leaf.left : replace(leaf.left);
    const right = leaf.right.kind === "literal" ? leaf.right : replace(leaf.right);
    return left === leaf.left && right === leaf.right ? leaf : compare(leaf.operator, left, right);
  });
}
