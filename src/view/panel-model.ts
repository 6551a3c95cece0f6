/** What the panel is sent, and what it sends back. All text arrives worded; the webview decides nothing. */
export type Tone = 'normal' | 'warning' | 'error';

export type ActionKind = 'refresh' | 'login' | 'doctor' | 'settings' | 'link';

export interface Action {
  kind: ActionKind;
  label: string;
  /** Whose problem it resolves. */
  account: string | null;
}

export interface Row {
  id: string;
  kind: 'account' | 'group' | 'limit' | 'item' | 'notice' | 'charts';
  label: string;
  tone: Tone;
  detail?: string;
  figure?: string;
  note?: string;
  stale?: boolean;
  /** Percentages of the bar's length; the tick marks even pace. */
  bar?: { percent: number; tick: number | null };
  action?: Action;
  charts?: Chart[];
  children?: Row[];
  /** Until the user says otherwise. */
  startsOpen?: boolean;
}

/** x runs from 0 to 100 across the chart's time; y is the percentage left. */
export type Position = [x: number, y: number];

export interface Chart {
  title: string;
  /** The text equivalent. */
  summary: string;
  from: string;
  to: string;
  /** A line each; the space between two is time with no readings. */
  runs: { position: Position; label: string }[][];
  evenPace: [Position, Position] | null;
  projection: [Position, Position] | null;
}

export interface PanelModel {
  treeLabel: string;
  advice: string;
  rows: Row[];
  empty: {
    title: string;
    message: string;
    action: Action | null;
    hint: string;
    hintAction: Action | null;
  } | null;
  legend: { actual: string; evenPace: string; projection: string };
}

export type PanelRequest =
  | { type: 'ready'; timeZone: string; language: string; openRows: string[] }
  | { type: 'open'; openRows: string[] }
  | { type: 'act'; kind: ActionKind; account: string | null };
