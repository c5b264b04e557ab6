import { basename } from "node:path";
import { type Diagnostic, DiagnosticSeverity, type PublishDiagnosticsParams } from "vscode-languageserver";
import type { Environment } from "../../host/command/io.js";
import type { FileExtent, Finding } from "./compiler-tasks.js";
import { CompilerThread } from "./compiler-thread.js";
import { Names } from "./names.js";
import { isUnknown } from "./quick-fixes.js";
import type { Extent, Source } from "./source.js";
import { fileKey } from "./unsaved-host.js";
import type { Workspace } from "./workspace.js";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  remark: DiagnosticSeverity.Information,
} as const;

/** The compiler marks a whole statement. If it speaks of an unknown name there, this is that name. */
function narrowed(names: Names, place: FileExtent, message: string): Extent {
  if (!/ named |^cannot find /.test(message)) return place;
  return (
    names.root.mentionsIn(place).find((each) => message.endsWith(` ${each.name}`) && isUnknown(names, each)) ?? place
  );
}

/** The import through which a file comes in. */
function importOf({ root, workspace }: Names, path: string): Extent | undefined {
  const uri = workspace.sourceAt(path)?.uri;
  return root.syntax.imports.find((each) => {
    const imported = workspace.imported(each.path, root);
    return imported && workspace.withImports(imported).some((source) => source.uri === uri);
  })?.span;
}

/** An error in an imported file is shown on the import. A warning there is left for when that file is open. */
function diagnosticsOf(workspace: Workspace, source: Source, findings: readonly Finding[]): Diagnostic[] {
  if (findings.length === 0) return [];
  const names = new Names(workspace, source);
  return findings.flatMap(({ severity, message, help, pass, place, related = [] }) => {
    const isElsewhere = place !== undefined && place.path !== source.path;
    if (isElsewhere && severity !== "error") return [];
    const extent = isElsewhere ? importOf(names, place.path) : place && narrowed(names, place, message);
    const notes = isElsewhere ? [{ message, place }, ...related] : related;
    return {
      range: source.range(extent ?? { start: 0, end: 0 }),
      severity: SEVERITIES[severity],
      source: "calyx",
      code: pass,
      message: `${isElsewhere ? `in ${basename(place.path)}: ` : ""}${message}${help ? `\nhelp: ${help}` : ""}`,
      relatedInformation: notes.flatMap((note) => {
        const location = note.place && workspace.sourceAt(note.place.path)?.location(note.place);
        return location ? { message: note.message, location } : [];
      }),
    };
  });
}

interface Shown {
  readonly source: Source;
  readonly problems: readonly Finding[];
  readonly filesRead?: ReadonlySet<string>;
}

/** Keeps the editor's errors and warnings up to date, and adds the optimiser's remarks when they are asked for. */
export class Diagnostics {
  private readonly checks: CompilerThread<"check">;
  private readonly optimiser: CompilerThread<"remarks">;
  private readonly shown = new Map<string, Shown>();
  /** Each holds for one version of a file, and so goes with the next edit. */
  private readonly remarks = new WeakMap<Source, readonly Finding[]>();
  private pending = new Set<string>();
  private isChecking = false;

  constructor(
    private readonly workspace: Workspace,
    env: Environment,
    private readonly publish: (params: PublishDiagnosticsParams) => void,
  ) {
    this.checks = new CompilerThread("check", workspace, env);
    this.optimiser = new CompilerThread("remarks", workspace, env);
  }

  /** Checks a file that has been edited, and then those that import it. */
  edited({ uri, path }: Source): void {
    const key = fileKey(path);
    const importers = [...this.workspace.open.keys()].filter(
      (each) => this.shown.get(each)?.filesRead?.has(key) ?? true,
    );
    this.check([uri, ...importers]);
  }

  /** For a change that may affect any file. */
  checkAll(): void {
    this.check([...this.workspace.open.keys()].reverse());
  }

  closed(uri: string): void {
    this.shown.delete(uri);
    this.publish({ uri, diagnostics: [] });
    this.checkAll();
  }

  /** Returns how many there are, or undefined if the program cannot be compiled. */
  async showRemarks(source: Source): Promise<number | undefined> {
    const findings = (await this.optimiser.run(source))?.result;
    if (!findings) return undefined;
    this.remarks.set(source, findings);
    const shown = this.shown.get(source.uri);
    if (shown?.source === source) this.show(shown);
    return findings.length;
  }

  async close(): Promise<void> {
    await Promise.all([this.checks.close(), this.optimiser.close()]);
  }

  private check(uris: readonly string[]): void {
    this.pending = new Set([...uris, ...this.pending]);
    if (!this.isChecking) void this.checkPending();
  }

  private async checkPending(): Promise<void> {
    this.isChecking = true;
    while (this.pending.size > 0) {
      const [uri] = this.pending;
      this.pending.delete(uri);
      const source = this.workspace.open.get(uri);
      if (!source) continue;
      try {
        const checked = await this.checks.run(source);
        if (checked) this.show({ source, problems: checked.result.findings, filesRead: checked.result.filesRead });
      } catch (problem) {
        const range = source.range({ start: 0, end: 0 });
        this.publish({
          uri,
          diagnostics: [{ range, source: "calyx", message: `this file could not be checked: ${problem}` }],
        });
      }
    }
    this.isChecking = false;
  }

  private show(shown: Shown): void {
    const { source, problems } = shown;
    this.shown.set(source.uri, shown);
    const findings = [...problems, ...(this.remarks.get(source) ?? [])];
    this.publish({ uri: source.uri, diagnostics: diagnosticsOf(this.workspace, source, findings) });
  }
}
