/** Runs every pass, and gathers what the page shows of each. */
import { packageManifest } from "../../../host/command/package-info.js";
import { commandLine } from "../command-line.js";
import { describeOutcome } from "../describe-outcome.js";
import { ALL_COMPONENTS, type ComponentName, ExplorerError, type Path } from "../engine/engine.js";
import type { Session } from "../session.js";
import type { Track } from "../track.js";
import type { PageData, StageData, StepData, TrackData } from "./page-data.js";
import { makePatch } from "./patch.js";

function asProblem(problem: unknown): { problem: string } {
  if (problem instanceof ExplorerError) return { problem: problem.message };
  throw problem;
}

/** The latest text of each component, from which the next is stored as a patch. */
class Versions {
  private latest = new Map<string, string>();

  patchesTo(texts: Map<string, string>): StageData["texts"] {
    const before = this.latest;
    const lines = (text = ""): string[] => (text === "" ? [] : text.replace(/\n$/, "").split("\n"));
    this.latest = texts;
    return [...new Set([...before.keys(), ...texts.keys()])]
      .filter((name) => before.get(name) !== texts.get(name))
      .map((name) => ({ name, ...makePatch(lines(before.get(name)), lines(texts.get(name))) }));
  }
}

async function collectTrack(session: Session, track: Track, steps: readonly StepData[]): Promise<TrackData> {
  const { engine, settings, overview } = track;
  const [textVersions, scheduleVersions] = [new Versions(), new Versions()];
  let known: readonly ComponentName[] = [];
  let scheduleProblem: string | undefined;
  const stageAfter = async (index: number, path: Path): Promise<StageData> => {
    const components = await engine.components(path);
    const isSameList = JSON.stringify(components) === JSON.stringify(known);
    known = components;
    const named = components.map(async ({ name }) => [name, await engine.text(path, name)] as const);
    const texts = textVersions.patchesTo(new Map(await Promise.all(named)));
    let schedules: StageData["schedules"] = [];
    if (texts.length > 0) {
      const found = await engine.schedules(path, ALL_COMPONENTS).catch(asProblem);
      scheduleProblem = "problem" in found ? found.problem : undefined;
      const asText = ("problem" in found ? [] : found).map(
        ({ component, statements }) => [component, statements.map((each) => JSON.stringify(each)).join("\n")] as const,
      );
      schedules = scheduleVersions.patchesTo(new Map(asText)).map(({ name, patch }) => ({ name, patch }));
    }
    const outcome = session.settings.hasData ? await track.outcome(path) : undefined;
    return {
      components: isSameList ? undefined : components,
      texts,
      schedules,
      scheduleProblem,
      remarks: index < 0 ? [] : await engine.remarks(path, ALL_COMPONENTS),
      milliseconds: Math.round(track.knownSummary(index, session.focus)?.milliseconds ?? 0),
      figures: { ...(await track.hardware(path)), cycles: outcome?.cycles },
      results: outcome && (await describeOutcome(track, path)),
      command: commandLine(settings, path, overview.aliases),
    };
  };
  const stages: (StageData | null)[] = [await stageAfter(-1, [])];
  for (const [index, { failure }] of steps.entries())
    stages.push(track.runs(index) && failure === undefined ? await stageAfter(index, track.pathThrough(index)) : null);
  const last = track.pathTo(session.pipeline.entries.length);
  return { stages, verilog: await engine.verilog(last, ALL_COMPONENTS).then((text) => ({ text }), asProblem) };
}

export async function collectPage(session: Session): Promise<PageData> {
  const { pipeline, settings } = session;
  while (await session.lookAhead());
  const steps: StepData[] = [];
  for (const [index, { pass, label, only }] of pipeline.entries.entries()) {
    const [{ failure }, { side, overview }] = [await session.summary(index), session.trackAt(index)];
    const summary = overview.knownPasses.get(pass) ?? "";
    steps.push({ label, summary, only, side, failure, altersResults: session.altersResults(index) });
    if (failure !== undefined) break;
  }
  const isDirected = settings.breakpoints?.length || settings.breakOn !== undefined;
  const isFaulty = steps.some(({ failure, altersResults }) => failure !== undefined || altersResults);
  await session.run(isDirected || isFaulty ? "start" : "open");
  const tracks: TrackData[] = [];
  for (const track of session.tracks) tracks.push(await collectTrack(session, track, steps));
  return {
    file: session.tracks[0].settings.file,
    version: packageManifest().version,
    against: settings.against,
    hasData: settings.hasData,
    focus: session.focus,
    opensAt: pipeline.position,
    steps,
    tracks,
  };
}
