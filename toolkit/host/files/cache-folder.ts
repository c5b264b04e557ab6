import { isAbsolute, join } from "node:path";
import type { Io } from "../command/io.js";

/** The user's cache for this package, if there is one. A relative path is ignored, since tools run in other folders. */
export function cacheFolder({ XDG_CACHE_HOME, HOME }: Io["env"]): string | undefined {
  const base = [XDG_CACHE_HOME, HOME && join(HOME, ".cache")].find((path) => path && isAbsolute(path));
  return base && join(base, "calyx-toolkit");
}
