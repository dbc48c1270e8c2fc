// Starts `geo lsp` for .geo files.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @param {import("vscode").ExtensionContext} context */
exports.activate = async (context) => {
  const command = workspace.getConfiguration("geo").get("path", "geo");
  const client = new LanguageClient("geo", { command, args: ["lsp"] }, { documentSelector: [{ language: "geo" }] });
  context.subscriptions.push(client);
  await client.start();
};
