import vscode = require('vscode');
import { TokenKeeper } from '../auth/keeper';
import { RemoteSecrets } from '../auth/remote-secrets';
import { Secrets, type HostSecrets } from '../auth/secrets';
import type { LoginOptions } from '../connect/logins';
import { foundSources, offersOf, suggestionsAmong, wasNeverHere, type Offer } from '../connect/offers';
import { Monitor } from '../monitor/monitor';
import { systemClock } from '../platform/clock';
import { digest } from '../platform/digest';
import { maskedLog, type Log } from '../platform/log';
import { storeFolder } from '../platform/paths';
import { catalogueOf, type Catalogue } from '../providers/catalogue';
import type { Source } from '../providers/provider';
import { reportOf, type Report } from '../quota/report';
import { MINUTE } from '../quota/time';
import { Store } from '../store/store';
import { sceneOf, type Scene } from '../view/scene';
import type { Settings } from '../view/settings';
import { readSettings, SECTION } from './settings';
import { readSurroundings } from './surroundings';
import { Viewer } from './viewer';

/** The CLI follows these settings too, beside the providers' own. */
const SHARED_SETTINGS = [
  'refreshInterval',
  'warningPercent',
  'errorPercent',
  'hiddenGroups',
  'statusBar.pinned',
  'statusBar.showWindow',
  'alerts.lowPercent',
  'alerts.runOutPercent',
  'alerts.exhausted',
  'alerts.availableAgain',
  'alerts.earlyReset',
  'alerts.drainingPercent',
  'alerts.lowBalance',
  'alerts.expiryDays',
  'alerts.command',
];

/** Coming back to the window repeats the search for installed tools, at most this often. */
const SEARCH_EVERY = 5 * MINUTE;

/** The editor does not count input in a webview as activity, so the focus counts too. */
function isAttended({ focused, active }: vscode.WindowState): boolean {
  return focused || active;
}

/** One window's monitor, kept in step with the editor's settings, secrets and focus. */
export class Session {
  readonly store: Store;
  readonly monitor: Monitor;
  readonly viewer: Viewer;
  readonly secrets: Secrets;
  readonly hostSecrets: HostSecrets;
  readonly keeper: TokenKeeper;
  readonly editorState: vscode.Memento;
  /** The addresses that open this window. Every waiting login gets each, and picks out its own by the OAuth state. */
  readonly callbacks = new vscode.EventEmitter<vscode.Uri>();
  readonly log: Log = maskedLog((level, message) => this.output[level](message));
  /** Editors keep their secrets apart, and each has a storage folder of its own. */
  readonly editor: { id: string; name: string };
  settings: Settings = readSettings();
  catalogue: Catalogue = catalogueOf(readSurroundings());
  /** Worked out once for each tick of the monitor, and shared by every view. */
  #thisTick: { scene?: Scene; offers?: Offer[] } = {};
  #search: { found: Set<Source>; at: number } | undefined;
  #output: vscode.LogOutputChannel | undefined;

  constructor(private readonly context: vscode.ExtensionContext) {
    this.store = new Store(storeFolder(), this.log);
    this.viewer = new Viewer(context);
    this.secrets = new Secrets(context.secrets);
    this.hostSecrets =
      this.viewer.host === 'local' ? this.secrets : new RemoteSecrets(this.secrets, this.store);
    this.keeper = new TokenKeeper(this.store, this.hostSecrets);
    this.editorState = context.globalState;
    this.editor = { id: digest(context.globalStorageUri.fsPath), name: vscode.env.appName };
    this.monitor = new Monitor({
      store: this.store,
      clock: systemClock,
      log: this.log,
      catalogue: () => this.catalogue,
      intervalMs: () => this.settings.intervalMs,
      secrets: { editor: this.editor.id, keeper: this.keeper },
    });
    this.monitor.setActive(isAttended(vscode.window.state));
    this.monitor.onTick(() => (this.#thisTick = {}));
    this.#followEditor();
  }

  /** The editor makes a file for each log, so there is none until something is said. */
  get output(): vscode.LogOutputChannel {
    if (!this.#output) {
      this.#output = vscode.window.createOutputChannel('Quota Glance', { log: true });
      this.context.subscriptions.push(this.#output);
    }
    return this.#output;
  }

  start(): void {
    this.monitor.start();
    this.#shareSettings();
  }

  scene(): Scene {
    return (this.#thisTick.scene ??= sceneOf(
      this.monitor.accounts().filter((account) => !wasNeverHere(account, this.catalogue)),
      Date.now(),
      this.settings.display,
      this.viewer.locale,
      this.viewer.side,
    ));
  }

  report(): Report {
    return reportOf(this.monitor.accounts(), Date.now());
  }

  offers(): Offer[] {
    this.#search ??= { found: foundSources(this.catalogue), at: Date.now() };
    return (this.#thisTick.offers ??= offersOf(
      this.catalogue,
      this.#search.found,
      this.store.connections.list(),
    ));
  }

  /** The next offers come from a new search, since the user may have installed a tool. */
  searchForToolsAgain(): void {
    this.#search = this.#thisTick.offers = undefined;
  }

  suggestions(): Offer[] {
    return suggestionsAmong(this.offers());
  }

  loginOptions(): LoginOptions {
    const { store, keeper, catalogue } = this;
    return { store, surroundings: catalogue.surroundings, editor: { ...this.editor, keeper } };
  }

  #followEditor(): void {
    const { monitor } = this;
    const retry = (): void => {
      monitor.reader.retryObstacles();
      monitor.tick();
    };
    this.context.subscriptions.push(
      vscode.workspace.onDidChangeConfiguration(
        (change) => change.affectsConfiguration(SECTION) && this.#reconfigure(),
      ),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.#reconfigure()),
      vscode.extensions.onDidChange(() => this.#reconfigure()),
      vscode.window.onDidChangeWindowState((state) => {
        const active = isAttended(state);
        if (active && Math.abs(Date.now() - (this.#search?.at ?? 0)) >= SEARCH_EVERY)
          this.searchForToolsAgain();
        monitor.setActive(active);
      }),
      this.context.secrets.onDidChange(retry),
      vscode.authentication.onDidChangeSessions(retry),
    );
  }

  #reconfigure(): void {
    this.settings = readSettings();
    this.searchForToolsAgain();
    const surroundings = readSurroundings();
    // A new catalogue's drivers forget the servers that the old ones had found.
    if (JSON.stringify(surroundings) !== JSON.stringify(this.catalogue.surroundings)) {
      this.catalogue = catalogueOf(surroundings);
      this.monitor.reader.retryObstacles();
    }
    this.#shareSettings();
    this.monitor.tick();
  }

  /** Leaves the settings in the store for the CLI. Only the user's own values go there, not a repository's. */
  #shareSettings(): void {
    const configuration = vscode.workspace.getConfiguration(SECTION);
    const own = SHARED_SETTINGS.flatMap((name): [string, unknown][] => {
      const value = configuration.inspect(name)?.globalValue;
      return value === undefined ? [] : [[name, value]];
    });
    const settings = { ...this.catalogue.shareable, ...Object.fromEntries(own) };
    this.store.editors.save({ ...this.editor, folder: this.context.extensionPath, settings }, Date.now());
  }
}
