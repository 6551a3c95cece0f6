import { render } from 'preact';
import type { Action, PanelModel, PanelRequest } from '../view/panel-model';
import { Panel } from './panel';
import type { TreeState } from './tree-state';
import './panel.css';
import './chart.css';

declare function acquireVsCodeApi(): {
  postMessage(request: PanelRequest): void;
  getState(): TreeState | undefined;
  setState(state: TreeState): void;
};

const editor = acquireVsCodeApi();
// The editor destroys a hidden page and keeps only this.
let state: TreeState = editor.getState() ?? { opened: {}, focused: null };
let model: PanelModel | undefined;

function openRows(): string[] {
  return Object.keys(state.opened).filter((id) => state.opened[id]);
}

function update(next: TreeState): void {
  const isToggled = next.opened !== state.opened;
  state = next;
  editor.setState(state);
  if (isToggled) editor.postMessage({ type: 'open', openRows: openRows() });
  draw();
}

function act({ kind, account }: Action): void {
  editor.postMessage({ type: 'act', kind, account });
}

function draw(): void {
  const root = document.querySelector('main');
  if (model && root) render(<Panel model={model} state={state} update={update} act={act} />, root);
}

window.addEventListener('message', ({ data }: MessageEvent<PanelModel>) => {
  model = data;
  draw();
});

// On a remote the extension runs in another time zone than the person reading this.
const { timeZone, locale } = new Intl.DateTimeFormat().resolvedOptions();
editor.postMessage({ type: 'ready', timeZone, language: locale, openRows: openRows() });
