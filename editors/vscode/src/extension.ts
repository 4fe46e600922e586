import * as vscode from 'vscode';
import { ExecuteCommandRequest, LanguageClient, Location } from 'vscode-languageclient/node';

interface Move {
  location: Location;
  message: string;
}

let client: LanguageClient;
const reports = new Map<string, vscode.WebviewPanel>();

// The editor follows the selection, so the arrow keys step through the run.
async function stepThrough(claim: string, moves: Move[]): Promise<void> {
  const items = moves.map(move => ({
    // In a label, `$(name)` would be an icon.
    label: move.message.replaceAll('$(', '\\$('),
    place: client.protocol2CodeConverter.asLocation(move.location),
  }));
  const reveal = (item: vscode.QuickPickItem | string, preserveFocus: boolean) => {
    const { uri, range } = (item as (typeof items)[number]).place;
    return vscode.window.showTextDocument(uri, { selection: range, preserveFocus });
  };
  const chosen = await vscode.window.showQuickPick(items, {
    title: `The run of ${claim}`,
    onDidSelectItem: item => reveal(item, true),
  });
  if (chosen) await reveal(chosen, false);
}

async function fillReport(uri: string): Promise<void> {
  const progress = { location: vscode.ProgressLocation.Notification, title: 'ssar: checking', cancellable: true };
  await vscode.window.withProgress(progress, async (_, token) => {
    try {
      const request = { command: 'ssar.report', arguments: [uri] };
      const page: string = await client.sendRequest(ExecuteCommandRequest.type, request, token);
      const panel = reports.get(uri);
      if (panel) panel.webview.html = page;
    } catch (error) {
      // A report of an earlier text must not pass for that of this one.
      const panel = reports.get(uri);
      if (panel) panel.webview.html = '<p>There is no report of this text. Save the file to try again.</p>';
      if (!token.isCancellationRequested) vscode.window.setStatusBarMessage(`ssar: ${(error as Error).message}`, 10000);
    }
  });
}

async function showReport(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) return;
  const uri = document.uri.toString();
  if (!reports.has(uri)) {
    const title = `Report on ${document.uri.path.split('/').pop()}`;
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel('ssar.report', title, beside, { localResourceRoots: [] });
    panel.onDidDispose(() => reports.delete(uri));
    reports.set(uri, panel);
  }
  reports.get(uri)?.reveal(undefined, true);
  await fillReport(uri);
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const settings = vscode.workspace.getConfiguration('ssar');
  const server = { command: settings.get('path', 'ssar'), args: ['lsp', ...settings.get<string[]>('arguments', [])] };
  client = new LanguageClient('ssar', 'ssar', server, {
    documentSelector: [{ language: 'ssar' }, { language: 'csp' }, { pattern: '**/*.csp' }],
    middleware: {
      async executeCommand(command, parameters, next) {
        const result = await next(command, parameters);
        if (command === 'ssar.run' && result) await stepThrough(parameters[1], result);
        return result;
      },
    },
  });
  context.subscriptions.push(
    vscode.commands.registerCommand('ssar.showReport', showReport),
    vscode.workspace.onDidSaveTextDocument(document => {
      if (reports.has(document.uri.toString())) void fillReport(document.uri.toString());
    }),
  );
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage('ssar did not start. Put it on the PATH, or name it in the setting ssar.path.');
  }
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
