/** Joins the protocol's messages to the files that answer them. */
import { resolve } from "node:path";
import type { Readable } from "node:stream";
import { createConnection } from "vscode-languageserver/lib/common/server.js";
import {
  type ClientCapabilities,
  type CodeAction,
  CodeActionKind,
  type Connection,
  createProtocolConnection,
  DidChangeWatchedFilesNotification,
  type InlayHint,
  LSPErrorCodes,
  MessageType,
  type Range,
  ResponseError,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextDocumentIdentifier,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { countOf } from "../../../compiler/diagnostics/count-of.js";
import type { Io } from "../../host/command/io.js";
import { writableOf } from "../../host/command/output-stream.js";
import { packageManifest } from "../../host/command/package-info.js";
import { CompilerThread } from "./compiler-thread.js";
import { completionsAt } from "./completion.js";
import { Diagnostics } from "./diagnostics.js";
import { hoverAt } from "./hover.js";
import { Names } from "./names.js";
import { definitionAt, highlightsAt, referencesAt, renameAt, renameRangeAt } from "./navigation.js";
import { quickFixes } from "./quick-fixes.js";
import { libraryPathsIn, SECTIONS } from "./settings.js";
import type { Source } from "./source.js";
import { foldingRanges, formatEdits, outline, semanticTokens, TOKEN_LEGEND } from "./structure.js";
import { pathOf, Workspace } from "./workspace.js";

const SHOW_REMARKS = "calyx.showRemarks";

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: [".", "@", '"', "/", "["] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.Source] },
  executeCommandProvider: { commands: [SHOW_REMARKS] },
  inlayHintProvider: true,
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  documentFormattingProvider: true,
  semanticTokensProvider: { legend: TOKEN_LEGEND, full: true },
};

/** A message to an editor that has gone is no loss. */
const ignore = (): void => {};

class Server {
  private client: ClientCapabilities = {};
  private readonly documents = new TextDocuments(TextDocument);
  private readonly workspace: Workspace;
  private readonly diagnostics: Diagnostics;
  private readonly latencies: CompilerThread<"latencies">;

  constructor(
    private readonly connection: Connection,
    { cwd, env }: Io,
    private readonly flagLibraries: readonly string[],
  ) {
    this.workspace = new Workspace(cwd);
    this.workspace.libraries = flagLibraries;
    this.latencies = new CompilerThread("latencies", this.workspace, env);
    this.diagnostics = new Diagnostics(this.workspace, env, (params) => {
      connection.sendDiagnostics({ ...params, version: this.documents.get(params.uri)?.version }).catch(ignore);
    });
    this.followSettings();
    this.followFiles();
    this.answerRequests();
  }

  async close(): Promise<void> {
    await Promise.all([this.diagnostics.close(), this.latencies.close()]);
  }

  /** Returns whether the settings said anything of libraries. */
  private configure(settings: unknown): boolean {
    const paths = libraryPathsIn(settings, this.workspace.root);
    if (!paths) return false;
    this.workspace.libraries = [...this.flagLibraries, ...paths];
    this.diagnostics.checkAll();
    return true;
  }

  private async askForSettings(): Promise<void> {
    if (!this.client.workspace?.configuration) return;
    const sections = await this.connection.workspace.getConfiguration(SECTIONS.map((section) => ({ section })));
    sections.some((settings) => this.configure(settings));
  }

  private followSettings(): void {
    const { connection, workspace } = this;
    connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
      this.client = capabilities;
      const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
      workspace.folders = uris.flatMap((uri) => pathOf(uri) ?? []);
      this.configure(initializationOptions);
      return { capabilities: CAPABILITIES, serverInfo: { name: "calyx-lsp", version: packageManifest().version } };
    });
    connection.onInitialized(() => {
      this.askForSettings().catch(ignore);
      if (!this.client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
      const watchers = [{ globPattern: "**/*.futil" }];
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(ignore);
    });
    connection.onDidChangeConfiguration(({ settings }) => {
      if (!this.configure(settings)) this.askForSettings().catch(ignore);
    });
  }

  private followFiles(): void {
    const { connection, documents, workspace, diagnostics } = this;
    documents.onDidChangeContent(({ document }) => {
      workspace.setText(document.uri, document.getText());
      diagnostics.edited(this.sourceOf(document));
    });
    documents.onDidClose(({ document }) => {
      workspace.close(document.uri);
      diagnostics.closed(document.uri);
    });
    documents.onDidSave(() => diagnostics.checkAll());
    connection.onDidChangeWatchedFiles(() => diagnostics.checkAll());
    documents.listen(connection);
  }

  private sourceOf({ uri }: TextDocumentIdentifier): Source {
    const source = this.workspace.open.get(uri);
    if (!source) throw new ResponseError(LSPErrorCodes.RequestFailed, `${uri} is not open`);
    return source;
  }

  private answerRequests(): void {
    const { connection } = this;
    const names = (document: TextDocumentIdentifier): Names => new Names(this.workspace, this.sourceOf(document));
    connection.onCompletion(({ textDocument, position }) => {
      const takesSnippets = this.client.textDocument?.completion?.completionItem?.snippetSupport === true;
      return completionsAt(this.workspace, this.sourceOf(textDocument), position, takesSnippets);
    });
    connection.onHover(({ textDocument, position }) => hoverAt(names(textDocument), position));
    connection.onDefinition(({ textDocument, position }) => definitionAt(names(textDocument), position));
    connection.onReferences(({ textDocument, position, context }) =>
      referencesAt(names(textDocument), position, context.includeDeclaration),
    );
    connection.onDocumentHighlight(({ textDocument, position }) => highlightsAt(names(textDocument), position));
    connection.onPrepareRename(({ textDocument, position }) => renameRangeAt(names(textDocument), position));
    connection.onRenameRequest(({ textDocument, position, newName }) =>
      renameAt(names(textDocument), position, newName),
    );
    connection.onDocumentSymbol(({ textDocument }) => outline(this.sourceOf(textDocument)));
    connection.onFoldingRanges(({ textDocument }) => foldingRanges(this.sourceOf(textDocument)));
    connection.onDocumentFormatting(({ textDocument }) => formatEdits(this.sourceOf(textDocument)));
    connection.languages.semanticTokens.on(({ textDocument }) => semanticTokens(this.sourceOf(textDocument)));
    connection.languages.inlayHint.on(({ textDocument, range }) => this.inlayHints(this.sourceOf(textDocument), range));
    connection.onCodeAction(async ({ textDocument, range, context }) => {
      const title = "Show the optimiser's remarks";
      const command = { title, command: SHOW_REMARKS, arguments: [textDocument.uri] };
      const actions: CodeAction[] = await quickFixes(names(textDocument), range, context.diagnostics);
      actions.push({ title, kind: CodeActionKind.Source, command });
      return actions.filter(({ kind }) => context.only?.some((wanted) => kind?.startsWith(wanted)) ?? true);
    });
    connection.onExecuteCommand(({ command, arguments: [uri] = [] }) => {
      if (command !== SHOW_REMARKS)
        throw new ResponseError(LSPErrorCodes.RequestFailed, `there is no command named ${command}`);
      return this.showRemarks(this.sourceOf({ uri }));
    });
  }

  private async inlayHints(source: Source, range: Range): Promise<InlayHint[]> {
    const inferred = await this.latencies.run(source);
    if (!inferred) throw new ResponseError(LSPErrorCodes.ContentModified, "the file has changed");
    const [start, end] = [source.offsetAt(range.start), source.offsetAt(range.end)];
    return inferred.result
      .filter(({ offset }) => offset >= start && offset <= end)
      .map(({ offset, cycles, isStatic }) => ({
        position: source.positionAt(offset),
        label: countOf(cycles, "cycle"),
        paddingLeft: true,
        tooltip: isStatic ? "This is exact." : "This is its latency if it is made static, before it is scheduled.",
      }));
  }

  private async showRemarks(source: Source): Promise<number> {
    const count = await this.diagnostics.showRemarks(source);
    const message =
      count === undefined
        ? "There are no remarks, since the program has errors or has been changed meanwhile."
        : `The optimiser made ${countOf(count, "remark")} on this file.`;
    await this.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Info, message });
    return count ?? 0;
  }
}

/** Serves until the editor says `exit` or closes the input. The status is 1 if `exit` came without `shutdown`. */
export async function serveEditor(input: Readable, io: Io, libraries: readonly string[]): Promise<number> {
  let exit: (status: number) => void = ignore;
  const ended = new Promise<number>((settle) => {
    exit = settle;
  });
  // The library's own way to connect in Node would end the process, where a command returns its status.
  const connection = createConnection((logger) => createProtocolConnection(input, writableOf(io.stdout), logger), {
    shutdownReceived: false,
    initialize: ignore,
    exit,
  });
  const server = new Server(
    connection,
    io,
    libraries.map((path) => resolve(io.cwd, path)),
  );
  input.once("end", () => exit(0)).once("close", () => exit(0));
  connection.listen();
  const status = await ended;
  await server.close();
  connection.dispose();
  return status;
}
