import { homedir } from 'node:os';
import { join } from 'node:path';
import vscode = require('vscode');
import { repliesReport } from '../doctor/replies';
import { doctorReport } from '../doctor/report';
import { t } from '../quota/language';
import { historyCsv } from '../view/csv';
import { searchedText } from '../view/side';
import { confirm, notify } from './messages';
import type { Session } from './session';

function whileReading<Result>(work: () => Promise<Result>): Thenable<Result> {
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: t('Reading quota…') },
    work,
  );
}

export async function refresh(session: Session): Promise<void> {
  session.searchForToolsAgain();
  await whileReading(() => session.monitor.refresh());
}

export async function doctor(session: Session): Promise<void> {
  await refresh(session);
  const { monitor, store, catalogue, viewer } = session;
  const { text } = await doctorReport({
    host: [`${vscode.env.appName} ${vscode.version}`, searchedText(viewer.side)],
    store,
    channels: monitor.reader.channels(),
    entries: monitor.entries,
    catalogue,
    scene: session.scene(),
  });
  await showText(text);
}

export async function reportFigure({ monitor: { reader } }: Session): Promise<void> {
  await showText(await whileReading(() => repliesReport(reader, reader.channels(), Date.now())));
}

async function showText(content: string): Promise<void> {
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ content, language: 'plaintext' }),
  );
}

export async function copyJson(session: Session): Promise<void> {
  await vscode.env.clipboard.writeText(JSON.stringify(session.report(), null, 2));
  vscode.window.setStatusBarMessage(t('Quota copied as JSON'), 3000);
}

export async function exportHistory({ store }: Session): Promise<void> {
  const history = store.history.all().filter(({ points }) => points.length > 0);
  if (history.length === 0) {
    void notify('information', t('There is no history yet. It begins with the first reading.'));
    return;
  }
  const defaultUri = vscode.Uri.file(join(homedir(), 'quota-history.csv'));
  const target = await vscode.window.showSaveDialog({ defaultUri, filters: { CSV: ['csv'] } });
  if (!target) return;
  await vscode.workspace.fs.writeFile(target, Buffer.from(historyCsv(history)));
  void notify('information', t('History exported to {0}.', target.fsPath));
}

export async function clearData({ store, monitor }: Session): Promise<void> {
  await confirm(
    t('Clear the stored readings, history, recorded requests and alert state?'),
    t(
      'They are shared by every window, editor and the CLI. Logins, connections and reserves stay, and recording goes on.',
    ),
    t('Clear'),
  );
  await store.changeRequests(() => store.clear(Date.now()));
  monitor.tick();
}
