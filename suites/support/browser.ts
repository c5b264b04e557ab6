/** For tests and screenshots: Chromium without a window, to open local files in. */
import { type Browser, chromium } from "playwright-core";
import { findTool } from "../../toolkit/host/processes/find-tool.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** Chromium otherwise calls home by itself. With no name that resolves, neither it nor a page can reach a network. */
const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-pings",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND",
];

/** Starts the browser that `CHROMIUM` names, or else the one on PATH. The caller closes it. */
export async function openBrowser(): Promise<Browser> {
  const { env } = process;
  const names = env.CHROMIUM ? [env.CHROMIUM] : NAMES;
  const executablePath = names.map((name) => findTool(name, env)).find((path) => path !== undefined);
  if (!executablePath)
    throw new Error(`cannot find ${names[0]}: install Chromium (apt install chromium), or set CHROMIUM to its path`);
  return chromium.launch({ executablePath, args: OFFLINE });
}
