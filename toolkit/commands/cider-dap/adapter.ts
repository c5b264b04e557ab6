/** The Debug Adapter Protocol's requests, answered from the debugger. */
import { basename } from "node:path";
import type { Readable, Writable } from "node:stream";
import { fileURLToPath, pathToFileURL } from "node:url";
import { DebugSession, Event, Response } from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { fail, isCompileError } from "../../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../../compiler/diagnostics/render.js";
import { memoized } from "../../../compiler/ir/collections.js";
import type { Io } from "../../host/command/io.js";
import { lastResortMessage } from "../../host/command/last-resort.js";
import { memoriesJson } from "../../simulation/data-format/write-json.js";
import { createSession } from "../../simulation/debugger/console/session.js";
import type { Move, Stop } from "../../simulation/debugger/debugger.js";
import type { Instance } from "../../simulation/interpreter/instance.js";
import { withFormats } from "../../simulation/simulators/interpreter.js";
import { EditorBreakpoints, type Verdict } from "./editor-breakpoints.js";
import { evaluate } from "./evaluate.js";
import { type LaunchArguments, launchTarget, type Target } from "./launch-request.js";
import { frameLocation, type Location } from "./source-lines.js";
import { type Frame, frameName, MAIN, ONE_CYCLE, type Stack, stepOut, stepOver, threadsOf } from "./threads.js";
import { Variables } from "./variables.js";

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsEvaluateForHovers: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
};

/** What the editor is shown of the cycle in which the run has stopped. */
interface View {
  readonly threads: ReadonlyMap<string, Stack>;
  readonly variables: Variables;
  /** A frame's id is its index here. */
  readonly frames: Frame[];
  /** A callee starts in the same cycle as its caller's statement, but is not shown until the user steps into it. */
  focus?: { readonly thread: string; readonly instance?: Instance; readonly location?: Location };
}

/** The body of the response, and what to do once that has been sent. */
type Answer = { readonly body?: object; afterwards?(): void } | undefined;

export class Adapter extends DebugSession {
  private readonly breakpoints = new EditorBreakpoints();
  private readonly threadIds = new Map([[MAIN, 0]]);
  private client: Partial<Dap.InitializeRequestArguments> = {};
  private launched?: Target;
  private shown?: View;
  private announced = new Set<string>();
  private moving?: AbortController;
  private startsWhenConfigured = false;
  private isConfigured = false;
  /** Requests are answered in order. A move is answered as it starts, so it holds up none. */
  private queue = Promise.resolve();
  private end = (): void => {};

  constructor(
    private readonly io: Io,
    private readonly libraries: readonly string[],
  ) {
    super();
  }

  /** Returns when the client has left. */
  serve(input: Readable, output: Writable): Promise<void> {
    this.start(input, output);
    input.on("end", () => this.shutdown());
    return new Promise((resolve) => (this.end = resolve));
  }

  /** The library's own would end the process. */
  override shutdown(): void {
    this.queue = this.queue.then(() => {
      this.moving?.abort();
      this.end();
    });
  }

  protected override dispatchRequest(request: Dap.Request): void {
    this.queue = this.queue.then(async () => {
      const response: Dap.Response = new Response(request);
      try {
        const { command } = request;
        if (!Object.hasOwn(this.handlers, command)) fail(`this adapter does not support the request ${command}`);
        const answer = await this.handlers[command]((request.arguments ?? {}) as never);
        this.sendResponse(Object.assign(response, { body: answer?.body }));
        answer?.afterwards?.();
      } catch (problem) {
        const isShort = isCompileError(problem) && request.command !== "launch";
        const message = isShort ? problem.message : lastResortMessage(problem, this.io.env).trimEnd();
        const body = { error: { id: 1, format: "{_text}", variables: { _text: message }, showUser: !isShort } };
        this.sendResponse(Object.assign(response, { success: false, message, body }));
      }
    });
  }

  private readonly handlers: Readonly<Record<string, (given: never) => Answer | Promise<Answer>>> = {
    initialize: (client: Dap.InitializeRequestArguments) => {
      this.client = client;
      return { body: CAPABILITIES, afterwards: () => this.emitEvent("initialized") };
    },
    launch: (given: LaunchArguments) => this.launch(given),
    configurationDone: () => {
      this.isConfigured = true;
      return { afterwards: () => this.startIfReady() };
    },
    disconnect: () => ({ afterwards: () => this.shutdown() }),
    setExceptionBreakpoints: () => undefined,
    setBreakpoints: ({ source, breakpoints, lines = [] }: Dap.SetBreakpointsArguments) => {
      const wanted = (breakpoints ?? lines.map((line) => ({ line }))).map((each) => ({
        ...each,
        line: each.line + this.lineOffset,
      }));
      const path = source?.path ?? fail("breakpoints need the path of a file");
      const verdicts = this.breakpoints.setLines(path.startsWith("file:") ? fileURLToPath(path) : path, wanted);
      return { body: { breakpoints: verdicts.map((each) => this.forClient(each)) } };
    },
    dataBreakpointInfo: ({ variablesReference, name }: Dap.DataBreakpointInfoArguments) => {
      const siblings = variablesReference ? this.view.variables.childrenOf({ variablesReference }) : undefined;
      const dataId = siblings ? (siblings.find((each) => each.name === name)?.evaluateName ?? null) : name;
      return { body: { dataId, description: dataId ?? name, accessTypes: ["write"], canPersist: true } };
    },
    setDataBreakpoints: ({ breakpoints = [] }: Dap.SetDataBreakpointsArguments) => ({
      body: { breakpoints: this.breakpoints.setData(breakpoints.map(({ dataId }) => dataId)) },
    }),
    threads: () => {
      const names = this.shown ? [...this.shown.threads.keys()] : [MAIN];
      return { body: { threads: names.map((name) => ({ id: this.threadId(name), name })) } };
    },
    stackTrace: (given: Dap.StackTraceArguments) => ({ body: this.stackTrace(given) }),
    scopes: ({ frameId }: Dap.ScopesArguments) => {
      const { instance } = this.view.frames[frameId] ?? fail("this frame is from an earlier stop");
      return { body: { scopes: this.view.variables.scopesOf(instance) } };
    },
    variables: (given: Dap.VariablesArguments) => ({ body: { variables: this.view.variables.childrenOf(given) } }),
    evaluate: async (given: Dap.EvaluateArguments) => {
      const [{ frames, variables }, { engine, cwd }] = [this.view, this.target];
      const sessionFor = (write: (text: string) => void): ReturnType<typeof createSession> =>
        createSession(engine, cwd, write);
      return { body: await evaluate(given, frames[given.frameId ?? -1]?.instance, variables, sessionFor) };
    },
    continue: ({ threadId }: Dap.ContinueArguments) => ({
      ...this.forward(threadId, { heedsBreakpoints: true }),
      body: { allThreadsContinued: true },
    }),
    next: ({ threadId, granularity }: Dap.NextArguments) => {
      const stack = this.stackOf(threadId);
      const move = granularity === "instruction" ? ONE_CYCLE : stepOver(this.target.engine.run, stack);
      return this.forward(threadId, move, stack[0].instance);
    },
    stepIn: ({ threadId }: Dap.StepInArguments) => {
      const hidesCallee =
        this.stackOf(threadId).length < (this.view.threads.get(this.threadName(threadId))?.length ?? 0);
      return this.forward(threadId, hidesCallee ? { cycles: 0 } : ONE_CYCLE);
    },
    stepOut: ({ threadId }: Dap.StepOutArguments) => {
      const stack = this.stackOf(threadId);
      return this.forward(threadId, stepOut(this.target.engine.run, stack), (stack[1] ?? stack[0]).instance);
    },
    stepBack: ({ threadId }: Dap.StepBackArguments) => {
      const { engine } = this.target;
      return this.move(threadId, "step", (signal) => engine.goto(engine.cycle - 1, signal));
    },
    reverseContinue: ({ threadId }: Dap.ReverseContinueArguments) => {
      const { engine } = this.target;
      return this.move(threadId, "entry", (signal) => engine.reverse(signal));
    },
    pause: () => {
      const stopped = { reason: "pause", threadId: 0, allThreadsStopped: true };
      return { afterwards: () => (this.moving ? this.moving.abort() : this.emitEvent("stopped", stopped)) };
    },
  };

  private get target(): Target {
    return this.launched ?? fail("no program has been launched");
  }

  private get view(): View {
    return (
      (!this.moving && this.shown) || fail(this.launched ? "the program is running" : "no program has been launched")
    );
  }

  /** What turns the client's line numbers into ours. */
  private get lineOffset(): number {
    return this.client.linesStartAt1 === false ? 1 : 0;
  }

  private forClient(verdict: Verdict): Dap.Breakpoint {
    return verdict.line === undefined ? verdict : { ...verdict, line: verdict.line - this.lineOffset };
  }

  private emitEvent(name: string, body?: object): void {
    this.sendEvent(new Event(name, body));
  }

  private print(category: "stdout" | "stderr" | "console", output: string): void {
    this.emitEvent("output", { category, output });
  }

  private threadId(name: string): number {
    return memoized(this.threadIds, name, () => this.threadIds.size);
  }

  private threadName(id: number): string {
    return [...this.threadIds.keys()][id] ?? MAIN;
  }

  private async launch(given: LaunchArguments): Promise<Answer> {
    if (this.launched) fail("a program has been launched already");
    const stderr = {
      isTerminal: false,
      write: (text: string | Uint8Array) => this.print("stderr", Buffer.from(text).toString()),
    };
    const target = await launchTarget(given, this.libraries, { ...this.io, stdout: stderr, stderr });
    const { engine, flags, path, cwd } = target;
    this.launched = target;
    const verdicts = given.noDebug ? [] : this.breakpoints.attach(engine, path, cwd);
    this.startsWhenConfigured = given.stopOnEntry === false || given.noDebug === true;
    const open = (signal: AbortSignal): Promise<Stop> =>
      flags.atFailure ? engine.forward({ signal }) : engine.goto(flags.cycle ?? 0, signal);
    const afterwards = (): void => {
      for (const each of verdicts)
        this.emitEvent("breakpoint", { reason: "changed", breakpoint: this.forClient(each) });
      this.announce([MAIN]);
      if (this.startsWhenConfigured) this.startIfReady();
      else this.move(0, "entry", open, engine.run.instances[0])?.afterwards?.();
    };
    return { afterwards };
  }

  private startIfReady(): void {
    if (!this.startsWhenConfigured || !this.isConfigured) return;
    this.startsWhenConfigured = false;
    this.forward(0, { heedsBreakpoints: true })?.afterwards?.();
  }

  private stackOf(threadId: number): Stack {
    const { threads, focus } = this.view;
    const name = this.threadName(threadId);
    const stack = threads.get(name) ?? fail(`the thread ${name} has ended`);
    const depth = focus?.thread === name ? stack.findIndex(({ instance }) => instance === focus.instance) : 0;
    return stack.slice(Math.max(0, depth));
  }

  private stackTrace({ threadId, startFrame = 0, levels }: Dap.StackTraceArguments): Dap.StackTraceResponse["body"] {
    const { frames, focus } = this.view;
    const all = this.stackOf(threadId).map((frame, depth): Dap.StackFrame => {
      const atBreakpoint = depth === 0 && focus?.thread === this.threadName(threadId) ? focus.location : undefined;
      const { path, line = 0 } = atBreakpoint ?? frameLocation(frame, this.target.cwd) ?? {};
      const source = path && {
        name: basename(path),
        path: this.client.pathFormat === "uri" ? pathToFileURL(path).href : path,
      };
      if (!frames.includes(frame)) frames.push(frame);
      const column = this.client.columnsStartAt1 === false ? 0 : 1;
      return {
        id: frames.indexOf(frame),
        name: frameName(frame),
        line: Math.max(0, line - this.lineOffset),
        column,
        ...(source && { source }),
      };
    });
    return { stackFrames: all.slice(startFrame, levels ? startFrame + levels : undefined), totalFrames: all.length };
  }

  private forward(threadId: number, move: Move, focus?: Instance): Answer {
    const { engine } = this.target;
    return this.move(threadId, "step", (signal) => engine.forward({ ...move, signal }), focus);
  }

  /** `reason` is the one to give if nothing else stops it. */
  private move(threadId: number, reason: string, go: (signal: AbortSignal) => Promise<Stop>, focus?: Instance): Answer {
    if (this.moving) fail("the program is running");
    const moving = new AbortController();
    this.moving = moving;
    const work = async (): Promise<void> => {
      const stop = await go(moving.signal).finally(() => (this.moving = undefined));
      this.report(stop, reason, this.threadName(threadId), focus);
    };
    const giveUp = (problem: unknown): void => {
      this.print("stderr", lastResortMessage(problem, this.io.env));
      this.emitEvent("terminated");
    };
    return { afterwards: () => void work().catch(giveUp) };
  }

  private announce(names: Iterable<string>): void {
    const [before, now] = [this.announced, new Set(names)];
    for (const name of new Set([...before, ...now]))
      if (before.has(name) !== now.has(name))
        this.emitEvent("thread", { reason: now.has(name) ? "started" : "exited", threadId: this.threadId(name) });
    this.announced = now;
  }

  private report(
    { reason: outcome, hits, failure, schedule }: Stop,
    usual: string,
    stepped: string,
    instance?: Instance,
  ): void {
    const { engine, flags, data } = this.target;
    const threads = threadsOf(engine.run);
    const [{ occurrence, id = -1 } = {}] = hits;
    const [holder] = [...threads].find(([, stack]) => occurrence && stack.includes(occurrence)) ?? [];
    const thread = holder ?? (threads.has(stepped) ? stepped : MAIN);
    const focus = {
      thread,
      instance: occurrence?.instance ?? instance,
      location: this.breakpoints.owners.get(id)?.location,
    };
    this.shown = { threads, variables: new Variables(engine.run), frames: [], focus };
    this.announce(threads.keys());
    if (outcome === "finished" && hits.length === 0) {
      this.print("stdout", memoriesJson(withFormats(engine.run.interpreter.dump(flags), data)));
      this.emitEvent("exited", { exitCode: 0 });
      this.emitEvent("terminated");
      return;
    }
    if (failure) this.print("stderr", renderDiagnostics(failure.diagnostics));
    if (schedule) this.print("console", `Now showing the program as it runs ${schedule.description}.\n`);
    const hitReason = occurrence ? "breakpoint" : "data breakpoint";
    this.emitEvent("stopped", {
      reason: failure ? "exception" : hits.length > 0 ? hitReason : outcome === "interrupted" ? "pause" : usual,
      description: `Paused in cycle ${engine.cycle}`,
      text: failure?.message,
      threadId: this.threadId(thread),
      allThreadsStopped: true,
      hitBreakpointIds: [...new Set(hits.flatMap((hit) => this.breakpoints.owners.get(hit.id)?.id ?? []))],
    });
  }
}
