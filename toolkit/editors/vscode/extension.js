/** The VS Code extension: it starts the installed `calyx-lsp` and `cider-dap`, and holds no compiler of its own. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node.js";

/** @type {LanguageClient | undefined} */
let client;

const projectFolder = () => vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;

/** @param {string} path */
const wholePath = (path) => resolve(projectFolder() ?? "", path.replace(/^~(?=$|[/\\])/, homedir));

/** @param {string} name */
function commandPath(name) {
  const chosen = vscode.workspace.getConfiguration("calyx").get("commandFolder", "");
  if (chosen) return join(wholePath(chosen), name);
  const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) =>
    join(uri.fsPath, "node_modules", ".bin", name),
  );
  return folders.find(existsSync) ?? name;
}

function debugAdapter() {
  /** @type {string[]} */
  const libraries = vscode.workspace.getConfiguration("calyxLsp").get("libraryPaths", []);
  const flags = libraries.flatMap((path) => ["-l", wholePath(path)]);
  return new vscode.DebugAdapterExecutable(commandPath("cider-dap"), flags, { cwd: projectFolder() });
}

/** @param {vscode.ExtensionContext} context */
export async function activate(context) {
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory("cider-dap", { createDebugAdapterDescriptor: debugAdapter }),
    vscode.debug.registerDebugConfigurationProvider("cider-dap", {
      // With no launch.json, the configuration comes empty.
      resolveDebugConfiguration: (_, given) =>
        given.type ? given : context.extension.packageJSON.contributes.debuggers[0].initialConfigurations[0],
    }),
    vscode.commands.registerTextEditorCommand("calyx.showRemarksHere", ({ document }) => {
      void vscode.commands.executeCommand("calyx.showRemarks", document.uri.toString());
    }),
  );
  const options = { documentSelector: [{ language: "calyx" }], synchronize: { configurationSection: "calyxLsp" } };
  client = new LanguageClient("calyxLsp", "Calyx", { command: commandPath("calyx-lsp") }, options);
  await client.start().catch(() => {
    const advice = "Install calyx-toolkit, or set calyx.commandFolder, and then reload the window.";
    void vscode.window.showErrorMessage(`Cannot start ${commandPath("calyx-lsp")}. ${advice}`);
  });
}

export function deactivate() {
  return client?.isRunning() ? client.stop() : undefined;
}
