import { block } from "./builder.js";
import { continuously, Logic } from "./logic.js";
import { occupying, type Territory } from "./territory.js";

/** `arms` makes one branch or two, clear of the cells that the condition uses. */
export function branch(territory: Territory, arms: (inner: Territory) => string[]): string {
  const { builder } = territory;
  builder.note("if");
  const helper = new Logic(territory);
  const withGroup = (): string => {
    builder.note("with");
    return `${helper.bit(1)} with ${builder.combGroup(helper.lines)}`;
  };
  const wide = (): string => {
    builder.note("wide condition");
    return continuously(territory, (logic) => logic.lowBits(2)).port;
  };
  const condition = builder.random.oneOf(
    [6, withGroup],
    [2, () => continuously(territory, (logic) => logic.bit()).port],
    [1, wide],
  );
  return arms(occupying(territory, helper.used))
    .map((arm, index) => block(index === 0 ? `if ${condition}` : "else", [arm]))
    .join(" ");
}
