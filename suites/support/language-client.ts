/** An editor's side of the Language Server Protocol, talking to the built `calyx-lsp`. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  createProtocolConnection,
  type Diagnostic,
  type InitializeResult,
  type Position,
  type ProtocolConnection,
  type PublishDiagnosticsParams,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { packageRoot } from "../../toolkit/host/files/package-root.js";

export class LanguageClient {
  readonly connection: ProtocolConnection;
  /** What the server has written to standard error or to the editor's log. */
  log = "";
  private readonly ended: Promise<unknown[]>;
  private readonly documents = new Map<string, TextDocument>();
  private readonly published = new Map<string, PublishDiagnosticsParams>();
  private onPublished = (): void => {};

  constructor(private readonly folder: string) {
    const server = spawn(process.execPath, [join(packageRoot(), "dist", "bin", "calyx-lsp.js"), "--stdio"], {
      cwd: folder,
    });
    this.ended = once(server, "exit");
    server.stderr.on("data", (chunk) => {
      this.log += chunk;
    });
    this.connection = createProtocolConnection(server.stdout, server.stdin);
    this.connection.onNotification("window/logMessage", ({ message }) => {
      this.log += message;
    });
    this.connection.onNotification("textDocument/publishDiagnostics", (params: PublishDiagnosticsParams) => {
      this.published.set(params.uri, params);
      this.onPublished();
    });
    this.connection.onClose(() => this.connection.dispose());
    this.connection.listen();
  }

  async initialize(params: object = {}): Promise<InitializeResult> {
    const all = { processId: null, rootUri: this.uriOf(""), capabilities: {}, ...params };
    const result = await this.connection.sendRequest<InitializeResult>("initialize", all);
    await this.connection.sendNotification("initialized", {});
    return result;
  }

  uriOf(name: string): string {
    return pathToFileURL(join(this.folder, name)).href;
  }

  document(name: string): TextDocument {
    return this.documents.get(name) as TextDocument;
  }

  open(name: string, text: string): Promise<void> {
    const textDocument = { uri: this.uriOf(name), languageId: "calyx", version: 1, text };
    this.documents.set(name, TextDocument.create(textDocument.uri, "calyx", 1, text));
    return this.connection.sendNotification("textDocument/didOpen", { textDocument });
  }

  close(name: string): Promise<void> {
    return this.connection.sendNotification("textDocument/didClose", { textDocument: { uri: this.uriOf(name) } });
  }

  /** Puts `text` in the place of what lies between two offsets, and returns the position after it. */
  edit(name: string, start: number, end: number, text: string): Position {
    const document = this.document(name);
    const contentChanges = [{ range: { start: document.positionAt(start), end: document.positionAt(end) }, text }];
    const { uri, version } = TextDocument.update(document, contentChanges, document.version + 1);
    void this.connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
    return document.positionAt(start + text.length);
  }

  /** `method` is without its `textDocument/`. */
  ask<Result>(method: string, name: string, params: object = {}): Promise<Result> {
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uriOf(name) },
      ...params,
    });
  }

  /** Waits for diagnostics of the file's present text that pass a test. */
  async diagnostics(name: string, accepts: (found: Diagnostic[]) => boolean = () => true): Promise<Diagnostic[]> {
    for (;;) {
      const last = this.published.get(this.uriOf(name));
      if (last?.version === this.document(name).version && accepts(last.diagnostics)) return last.diagnostics;
      await new Promise<void>((resume) => {
        this.onPublished = resume;
      });
    }
  }

  /** Returns the server's exit status. */
  async stop(): Promise<unknown> {
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    return (await this.ended)[0];
  }
}
