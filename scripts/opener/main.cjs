const { commands, env, UIKind, ViewColumn, window } = require('vscode');

/**
 * In a browser the first webview installs a service worker that all of them need, and a second one that opens
 * meanwhile can stay blank. So an empty one goes first, alone.
 */
async function installServiceWorker() {
  const panel = window.createWebviewPanel('opener', 'Loading', ViewColumn.Active, { enableScripts: true });
  await new Promise((resolve) => {
    panel.webview.onDidReceiveMessage(resolve);
    panel.onDidDispose(resolve);
    // Where webviews never load, the panel says what to do instead.
    setTimeout(resolve, 30_000);
    panel.webview.html = '<script>acquireVsCodeApi().postMessage("loaded")</script>';
  });
  panel.dispose();
}

exports.activate = async () => {
  if (env.uiKind === UIKind.Web) await installServiceWorker();
  await commands.executeCommand('workbench.view.extension.quotaGlance');
  await commands.executeCommand('quotaGlance.showPanel');
};
