/** The part of Claude Code's interface for plugins that ours use. Their code runs there, with no Node and none of ours. */
export interface RateLimit {
  kind: string;
  percentUsed: number;
  resetsAt?: string;
}

export interface Claude {
  env: { get(name: string): Promise<string | undefined> };
  fs: { read(path: string): Promise<string>; write(path: string, text: string): Promise<void> };
  process: { run(command: string[], options: { cwd: string; stdin: string }): Promise<{ stdout: string }> };
  session: {
    usage(): Promise<{ rateLimits: RateLimit[] }>;
    model(): Promise<string>;
    /** Empty where nobody can be asked, as under `claude -p`. */
    surfaces(): Promise<unknown[]>;
  };
  turn: { abort(turn: { turnId: string }): Promise<void> };
  ui: {
    ask(question: string, choices: { header: string; options: string[] }): Promise<string>;
    log(line: string): void;
  };
}

export interface Measure {
  rateLimits: RateLimit[];
  changed?: string[];
  cost?: { usd: number };
}

/** One request to the model. */
export interface Step {
  turnId: string;
  index: number;
  model: string;
  agentId?: string;
}

type Answer = AsyncGenerator<object, { stopReason?: string | null } | undefined>;
type Hook<Event, Result> = ($: Claude, event: Event, next: (event: Event) => Result) => Result;

export interface On {
  (name: 'session.measure', hook: Hook<Measure, Promise<unknown>>): void;
  (name: 'session.compact', hook: Hook<unknown, Promise<unknown>>): void;
  (name: 'turn.step', hook: Hook<Step, Answer>): void;
}
