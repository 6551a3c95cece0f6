import type { Scene } from '../view/scene';
import { lineOf } from './line';
import type { Options } from './options';
import { CLEAR_LINE, print, screenOn } from './output';
import type { Run } from './run';
import { clip } from './screen';
import { reportIn } from './show';
import { tableForStdout } from './table';

/** Switch to a screen of its own with no cursor, as a pager does, and back. */
const [ENTER, LEAVE] = ['\x1b[?1049h\x1b[?25l', '\x1b[?25h\x1b[?1049l'];
const [HOME, CLEAR_BELOW] = ['\x1b[H', '\x1b[J'];

interface View {
  opening?: string;
  closing?: string;
  textOf(scene: Scene): string;
  draw(text: string): void;
}

/** Reads on the same schedule as the windows, until it is interrupted or its output is closed. */
export async function watch(run: Run): Promise<number> {
  const monitor = run.monitor();
  const view = viewFor(run.options);
  let shown: string | undefined;
  const update = (): void => {
    const text = view.textOf(run.scene(monitor.entries));
    if (text !== shown) view.draw((shown = text));
  };

  // A line never waits for a read.
  if (!run.options.line) await run.read(monitor.reader);
  process.stdout.write(view.opening ?? '');
  try {
    await new Promise((stopped) => {
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, stopped);
      process.stdout.once('error', stopped).on('resize', () => {
        shown = undefined;
        update();
      });
      monitor.onTick(update);
      monitor.start();
    });
  } finally {
    process.stdout.write(view.closing ?? '');
    await monitor.stop();
  }
  return 0;
}

function viewFor({ json, line }: Options): View {
  if (json) return { textOf: (scene) => JSON.stringify(reportIn(scene)), draw: print };
  if (!screenOn(process.stdout))
    return { textOf: line ? lineOf : (scene) => `${tableForStdout(scene)}\n`, draw: print };
  return line
    ? { closing: '\n', textOf: lineOf, draw: drawLine }
    : { opening: ENTER, closing: LEAVE, textOf: tableForStdout, draw: drawScreen };
}

function drawLine(text: string): void {
  process.stdout.write(CLEAR_LINE + clip(text, (screenOn(process.stdout)?.columns ?? Infinity) - 1));
}

function drawScreen(text: string): void {
  const rows = screenOn(process.stdout)?.rows ?? Infinity;
  const lines = text.split('\n');
  if (lines.length > rows) lines.splice(rows - 1, Infinity, `… ${lines.length - rows + 1} more lines`);
  process.stdout.write(HOME + lines.map((each) => CLEAR_LINE + each).join('\n') + CLEAR_BELOW);
}
