import * as vscode from 'vscode';
import type { TokenKeeper } from '../auth/keeper';
import { Monitor } from '../monitor/monitor';
import { systemClock } from '../platform/clock';
import { digest } from '../platform/digest';
import { maskedLog, type Log } from '../platform/log';
import { storeFolder } from '../platform/paths';
import { catalogueOf, type Catalogue } from '../providers';
import { reportOf, type Report } from '../quota/report';
import { Store } from '../store/store';
import { sceneOf, type Scene } from '../view/scene';
import { readSettings, SECTION, type Settings } from './settings';
import { Viewer } from './viewer';

/** One window's monitor, kept in step with the editor's settings, secrets and focus. */
export class Session {
  readonly store: Store;
  readonly monitor: Monitor;
  readonly viewer: Viewer;
  readonly log: Log;
  /** Editors keep their secrets apart, and each has a storage folder of its own. */
  readonly editor: { id: string; name: string };
  readonly bundleFolder: string;
  settings: Settings = readSettings();
  catalogue: Catalogue = catalogueOf(this.settings.providers);
  #keeper: Promise<TokenKeeper> | undefined;
  #output: vscode.LogOutputChannel | undefined;

  constructor(private readonly context: vscode.ExtensionContext) {
    this.log = maskedLog((level, message) => this.output[level](message));
    this.store = new Store(storeFolder(), this.log);
    this.viewer = new Viewer(context);
    this.editor = { id: digest(context.globalStorageUri.fsPath), name: vscode.env.appName };
    this.bundleFolder = context.asAbsolutePath('dist');
    this.monitor = new Monitor({
      store: this.store,
      clock: systemClock,
      log: this.log,
      providers: () => this.catalogue.providers,
      intervalMs: () => this.settings.intervalMs,
      secrets: { editor: this.editor.id, keeper: () => this.keeper() },
    });
  }

  get output(): vscode.LogOutputChannel {
    if (!this.#output)
      this.context.subscriptions.push(
        (this.#output = vscode.window.createOutputChannel('Quota Glance', { log: true })),
      );
    return this.#output;
  }

  start(): void {
    const { monitor } = this;
    this.context.subscriptions.push(
      vscode.workspace.onDidChangeConfiguration(
        (change) => change.affectsConfiguration(SECTION) && this.#reconfigure(),
      ),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.#reconfigure()),
      vscode.extensions.onDidChange(() => this.#reconfigure()),
      vscode.window.onDidChangeWindowState(({ active }) => monitor.setActive(active)),
      this.context.secrets.onDidChange(() => {
        monitor.reader.secretsChanged();
        monitor.tick();
      }),
    );
    monitor.setActive(vscode.window.state.active);
    monitor.start();
  }

  scene(): Scene {
    return sceneOf(this.monitor.accounts(), Date.now(), this.settings.display, this.viewer.locale);
  }

  report(): Report {
    return reportOf(this.monitor.accounts(), Date.now());
  }

  keeper(): Promise<TokenKeeper> {
    return (this.#keeper ??= import('../auth/keeper').then(
      ({ TokenKeeper }) => new TokenKeeper(this.store, this.context.secrets),
    ));
  }

  #reconfigure(): void {
    const before = this.settings.providers;
    this.settings = readSettings();
    // New providers forget the servers that the old ones had found.
    if (JSON.stringify(before) !== JSON.stringify(this.settings.providers))
      this.catalogue = catalogueOf(this.settings.providers);
    this.monitor.tick();
  }
}
