import { mkdirSync, readlinkSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** By then the holder's id has more likely gone to another process. */
const MOST_WAITING_MILLISECONDS = 120_000;

/**
 * @param {string} lock
 * @returns {boolean}
 */
function isAbandoned(lock) {
  try {
    process.kill(Number(readlinkSync(lock)), 0);
    return false;
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === "ESRCH";
  }
}

/**
 * Lets one build run at a time. Several commands may find a stale build at once, and all but the first need only wait.
 * @param {string} root
 * @param {() => Promise<void>} build
 * @returns {Promise<void>}
 */
export async function withBuildLock(root, build) {
  const lock = join(root, ".cache", "build.lock");
  mkdirSync(dirname(lock), { recursive: true });
  for (const start = Date.now(); ; await sleep(10)) {
    try {
      // A link appears together with its content.
      symlinkSync(String(process.pid), lock);
      break;
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
      if (isAbandoned(lock) || Date.now() - start > MOST_WAITING_MILLISECONDS) rmSync(lock, { force: true });
    }
  }
  try {
    await build();
  } finally {
    rmSync(lock, { force: true });
  }
}
