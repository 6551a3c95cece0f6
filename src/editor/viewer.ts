import vscode = require('vscode');
import type { Host } from '../auth/prompts';
import { orNull, v } from '../platform/fields';
import { orElse } from '../platform/or-else';
import { intlLocale, type Locale, type LocaleOptions } from '../view/locale';
import type { Side } from '../view/side';

const KEY = 'viewer';
const REMOTES = new Map(
  Object.entries({ wsl: 'WSL', 'ssh-remote': 'SSH', 'dev-container': 'Dev Container' }),
);
const regionSchema = orNull(v.object({ timeZone: v.string(), language: v.string() }));
type Region = NonNullable<v.InferOutput<typeof regionSchema>>;

/**
 * Where the user is, with their time zone and language. On a remote those can differ from this machine's, and only a
 * webview can tell them.
 */
export class Viewer {
  readonly host: Host;
  /** Null in a window with no remote. */
  readonly side: Side | null;
  locale: Locale = intlLocale(() => this.#localeOptions());

  constructor(private readonly context: vscode.ExtensionContext) {
    // A workspace extension runs beside the user's desktop too, when the window has no remote.
    const isRemote =
      vscode.env.remoteName !== undefined &&
      context.extension.extensionKind === vscode.ExtensionKind.Workspace;
    this.host = vscode.env.uiKind === vscode.UIKind.Web ? 'web' : isRemote ? 'remote' : 'local';
    const { remoteName } = vscode.env;
    // The name of a web host's remote is its address.
    const remote = this.host === 'web' || !remoteName ? null : (REMOTES.get(remoteName) ?? remoteName);
    this.side = this.host === 'web' || remote ? { remote, isOnRemote: this.host !== 'local' } : null;
  }

  learn(region: Region): void {
    if (this.host === 'local' || JSON.stringify(this.#region()) === JSON.stringify(region)) return;
    void this.context.globalState.update(KEY, region);
    this.locale = intlLocale(() => this.#localeOptions());
  }

  #region(): Region | null {
    return this.host === 'local' ? null : v.parse(regionSchema, this.context.globalState.get(KEY));
  }

  #localeOptions(): LocaleOptions {
    const region = this.#region();
    const known = region && isKnownHere(region) ? region : null;
    const regional = known?.language ?? new Intl.DateTimeFormat().resolvedOptions().locale;
    // The editor's language has no region, so "en" takes the system's "en-GB".
    const language =
      regional.slice(0, 2) === vscode.env.language.slice(0, 2) ? regional : vscode.env.language;
    return { language, timeZone: known?.timeZone, namesZone: this.host !== 'local' && !known };
  }
}

function isKnownHere({ language, timeZone }: Region): boolean {
  return orElse(false, () => Boolean(new Intl.DateTimeFormat(language, { timeZone })));
}
