import type * as vscode from 'vscode';

/** The window's one UriHandler. Every waiting login gets each callback, and picks out its own by the OAuth state. */
export class Callbacks implements vscode.UriHandler {
  readonly #listeners = new Set<(uri: vscode.Uri) => void>();

  handleUri(uri: vscode.Uri): void {
    for (const listener of this.#listeners) listener(uri);
  }

  listen(listener: (uri: vscode.Uri) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }
}
