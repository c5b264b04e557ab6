import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Io } from "../../../host/command/io.js";
import { buildCheckout, type Checkout } from "../../../host/files/checkout.js";
import { needOnlyWorkers, requireFreshBuild, WORKER_PARTS } from "../fresh-build.js";
import type { Test } from "../pick/pick-tests.js";
import { RuntError } from "../runt-error.js";

interface TypeCheck {
  readonly report: Promise<string>;
  stop(): void;
}

/** What a watch uses of the checkout's own scripts. */
interface Scripts {
  bundleStale(root: string, parts: readonly string[]): Promise<void>;
  checkTypes(root: string): TypeCheck;
}

/** Keeps a checkout built and checked between the runs of a watch. */
export class FollowedCheckout {
  /** The scripts run in this process, which spares each build the start of Node and of the bundler, until they are edited. */
  private hasOldScripts = false;
  private types: TypeCheck | undefined;
  private finishing: Promise<unknown> | undefined;

  constructor(
    private readonly checkout: Checkout,
    private readonly checksTypes: boolean,
    private readonly io: Io,
  ) {}

  /** Builds what the tests need. */
  async prepare(tests: readonly Test[]): Promise<void> {
    const { checkout, io } = this;
    this.types?.stop();
    const parts = needOnlyWorkers(tests) ? WORKER_PARTS : undefined;
    if (!checkout.isStale(parts)) return;
    io.stdout.write("rebuilding\n");
    this.hasOldScripts ||= checkout.isStale(["starters"]);
    if (!parts || this.hasOldScripts) return requireFreshBuild(checkout, tests, io);
    const { bundleStale } = await this.load("bundle.js");
    await bundleStale(checkout.root, parts).catch((error: Error) => {
      throw new RuntError(error.message);
    });
  }

  /** Starts what can wait until the verdict is out: the check of types, and the rest of the build. */
  async finish(): Promise<void> {
    const { checkout, io } = this;
    if (checkout.isStale()) this.finishing = buildCheckout(io.env);
    if (!this.checksTypes) return;
    this.types = (await this.load("check-types.js")).checkTypes(checkout.root);
    void this.types.report.then((text) => io.stderr.write(text));
  }

  async close(): Promise<void> {
    this.types?.stop();
    await this.finishing;
  }

  private load(script: string): Promise<Scripts> {
    return import(pathToFileURL(join(this.checkout.setup, script)).href);
  }
}
