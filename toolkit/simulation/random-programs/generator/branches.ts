import { block } from "./builder.js";
import { type Context, occupying } from "./context.js";
import { continuously, Logic } from "./logic.js";

/** `arms` makes one branch or two, clear of the cells that the condition uses. */
export function branch(context: Context, arms: (inner: Context) => string[]): string {
  const { builder } = context;
  builder.note("if");
  const helper = new Logic(context);
  const withGroup = (): string => {
    builder.note("with");
    return `${helper.bit(1)} with ${builder.combGroup(helper.lines)}`;
  };
  const wide = (): string => {
    builder.note("wide condition");
    return continuously(context, (logic) => logic.lowBits(2)).port;
  };
  const condition = builder.random.oneOf(
    [6, withGroup],
    [2, () => continuously(context, (logic) => logic.bit()).port],
    [builder.allows("wide condition") && 1, wide],
  );
  return arms(occupying(context, helper.used))
    .map((arm, index) => block(index === 0 ? `if ${condition}` : "else", [arm]))
    .join(" ");
}
