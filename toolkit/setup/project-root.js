import { fileURLToPath } from "node:url";

/** The checkout that these scripts belong to, wherever they are run from. */
export const PROJECT_ROOT = fileURLToPath(new URL("../..", import.meta.url));
