import * as vscode from 'vscode';
import type { Session } from '../session';

const TAB = 'quotaGlance.panel';
const SIDEBAR = 'quotaGlance.sidebar';

/** The tree's two homes. The code that fills them is loaded when one is first shown. */
export class Panels {
  #tab: vscode.WebviewPanel | undefined;

  constructor(
    private readonly started: () => Promise<Session>,
    private readonly extensionUri: vscode.Uri,
  ) {}

  register(): vscode.Disposable[] {
    return [
      vscode.window.registerWebviewViewProvider(SIDEBAR, {
        resolveWebviewView: (view) => this.#fill(view, view.onDidChangeVisibility, 'sidebar'),
      }),
      vscode.window.registerWebviewPanelSerializer(TAB, {
        deserializeWebviewPanel: (panel) => this.#adopt(panel),
      }),
    ];
  }

  async showTab(): Promise<void> {
    if (this.#tab) this.#tab.reveal();
    else
      await this.#adopt(
        vscode.window.createWebviewPanel(TAB, vscode.l10n.t('Quota'), vscode.ViewColumn.Active),
      );
  }

  #adopt(panel: vscode.WebviewPanel): Promise<void> {
    this.#tab = panel;
    panel.iconPath = vscode.Uri.joinPath(this.extensionUri, 'media', 'icon.png');
    panel.onDidDispose(() => this.#tab === panel && (this.#tab = undefined));
    return this.#fill(panel, panel.onDidChangeViewState, 'tab');
  }

  async #fill(
    frame: vscode.WebviewPanel | vscode.WebviewView,
    onVisibilityChange: vscode.Event<unknown>,
    place: 'tab' | 'sidebar',
  ): Promise<void> {
    const [session, { TreePage }] = await Promise.all([this.started(), import('../tree-page')]);
    const page = new TreePage(frame, place, session, this.extensionUri);
    onVisibilityChange(() => page.visibilityChanged());
    frame.onDidDispose(() => page.dispose());
  }
}
