import { render } from 'preact';
import type { Action, Choices, PanelModel, PanelRequest } from '../view/panel-model';
import { Panel } from './panel';
import { UNTOUCHED, type TreeState } from './tree-state';
import './panel.css';
import './row.css';
import './emblem.css';
import './bar.css';
import './chart.css';
import './share.css';

declare function acquireVsCodeApi(): {
  postMessage(request: PanelRequest): void;
  getState(): Partial<TreeState> | undefined;
  setState(state: TreeState): void;
};

const editor = acquireVsCodeApi();
// The editor destroys a hidden page and keeps only this.
let state: TreeState = { ...UNTOUCHED, ...editor.getState() };
let model: PanelModel | undefined;
// Kept here, since reading `innerHeight` during an update would force a layout.
let height = innerHeight;

function choices(): Choices {
  return { opened: state.opened, chosen: state.chosen };
}

function update(next: TreeState): void {
  const hasChosen = next.opened !== state.opened || next.chosen !== state.chosen;
  state = next;
  editor.setState(state);
  if (hasChosen) editor.postMessage({ type: 'choose', choices: choices() });
  draw();
}

function act({ kind, subject }: Action): void {
  editor.postMessage({ type: 'act', kind, subject });
}

function draw(): void {
  const root = document.querySelector('main');
  if (model && root) render(<Panel {...{ model, state, height, update, act }} />, root);
}

window.addEventListener('message', ({ data }: MessageEvent<PanelModel>) => {
  model = data;
  draw();
});
window.addEventListener('resize', () => {
  height = innerHeight;
  draw();
});

// On a remote the extension runs in another time zone than the person reading this.
const { timeZone, locale } = new Intl.DateTimeFormat().resolvedOptions();
editor.postMessage({ type: 'ready', timeZone, language: locale, choices: choices() });
