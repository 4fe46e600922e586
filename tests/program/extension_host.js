// Usage: node extension_host.js EXTENSION SSAR
// Runs the unpacked extension against the real server. VS Code and the client's glue to it are stand-ins.
const assert = require('assert');
const { spawn } = require('child_process');
const Module = require('module');

const [extension, ssar] = process.argv.slice(2);
const rpc = require(`${extension}/node_modules/vscode-jsonrpc/node`);
const uri = 'untitled:shop';
const document = { uri: { toString: () => uri, path: 'shop' } };
const commands = {};
const panels = [];
const revealed = [];
let client, onSave;

const vscode = {
  ViewColumn: { Beside: -2 },
  ProgressLocation: {},
  commands: { registerCommand: (name, run) => (commands[name] = run) },
  workspace: {
    getConfiguration: () => ({ get: (key, usual) => (key === 'path' ? ssar : usual) }),
    onDidSaveTextDocument: listener => (onSave = listener),
  },
  window: {
    activeTextEditor: { document },
    withProgress: (_, work) => work({}, {}),
    setStatusBarMessage() {},
    showTextDocument: (_, { selection }) => revealed.push(selection.start.line),
    showQuickPick: async (items, { onDidSelectItem }) => items.forEach(item => onDidSelectItem(item)),
    createWebviewPanel(_, __, { viewColumn }, options) {
      panels.push({ viewColumn, options, webview: {}, reveal() {}, onDidDispose() {} });
      return panels.at(-1);
    },
  },
};

class LanguageClient {
  protocol2CodeConverter = { asLocation: location => location };
  constructor(_, __, server, options) {
    client = Object.assign(this, { server, options });
  }
  async start() {
    this.child = spawn(this.server.command, this.server.args);
    this.connection = rpc.createMessageConnection(this.child.stdout, this.child.stdin);
    this.connection.listen();
    await this.connection.sendRequest('initialize', { capabilities: {} });
  }
  sendRequest(method, parameters) {
    return this.connection.sendRequest(method, parameters);
  }
  stop() {
    this.child.stdin.end();
  }
}

const standIns = {
  vscode,
  'vscode-languageclient/node': { LanguageClient, ExecuteCommandRequest: { type: 'workspace/executeCommand' } },
};
const load = Module._load;
Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);

async function main() {
  const { activate, deactivate } = require(extension);
  await activate({ subscriptions: [] });
  const open = text => client.connection.sendNotification('textDocument/didOpen', { textDocument: { uri, text } });
  await open('proc P = pay;\n leave; STOP\ncheck stuck: P deadlock free');

  await commands['ssar.showReport']();
  assert.match(panels[0].webview.html, /stuck/);
  assert.equal(panels[0].viewColumn, vscode.ViewColumn.Beside);
  assert(!panels[0].options.enableScripts);

  const execute = (command, parameters) => client.sendRequest('workspace/executeCommand', { command, arguments: parameters });
  for (const command of ['ssar.check', 'ssar.run']) await client.options.middleware.executeCommand(command, [uri, 'stuck'], execute);
  assert.deepEqual(revealed, [0, 1]);

  await open('check broken:');
  onSave(document);
  while (/stuck/.test(panels[0].webview.html)) await new Promise(resolve => setTimeout(resolve, 10));
  assert.equal(panels.length, 1);
  await deactivate();
}

main().catch(error => {
  console.error(error);
  process.exit(1);
});
