import { LIMITS } from "../limits.js";

/** Any other width is refused where it is written, and NaN stands for one that is unknown. */
export function isValidWidth(width: number): boolean {
  return width >= 1 && width <= LIMITS.width;
}
