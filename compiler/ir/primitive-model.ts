/** How a plugin says what one of a program's own primitives does. docs/writing-a-pass.md describes it. */

/** Numbers by the name of a port or a parameter. A port's value is unsigned. */
export type PortValues = Readonly<Record<string, bigint>>;

/** What a cell keeps from one cycle to the next. */
export type ModelState = Readonly<Record<string, bigint | readonly bigint[]>>;

export interface ModelView<State> {
  /** Every input but the clock and the reset. */
  readonly inputs: PortValues;
  readonly state: State;
  readonly parameters: PortValues;
}

export interface PrimitiveModel<State = ModelState> {
  readonly name: string;
  /** The inputs that reach each output within a cycle, where the signature does not show them. */
  readonly paths?: Readonly<Record<string, readonly string[]>>;
  /** It costs no more than the multiplexers that sharing it would need. */
  readonly isCheap?: boolean;
  /** The state after a reset. */
  initial?(view: Pick<ModelView<State>, "parameters">): State;
  /** The value of every output. Each is cut to its port's width. */
  outputs(view: ModelView<State>): PortValues;
  /** The state after a rising clock edge. */
  next?(view: ModelView<State>): State;
}

/** Gives a model its types, which follow from what `initial` returns. */
export function definePrimitive<State extends ModelState>(model: PrimitiveModel<State>): PrimitiveModel {
  return model as unknown as PrimitiveModel;
}
