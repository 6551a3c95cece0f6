import { phrase } from '../../quota/language';
import { MINUTE, SECOND } from '../../quota/time';
import type { Provider } from '../provider';

export interface CodexSettings {
  codexPath: string;
  /** Where OpenAI's extension is installed, which brings a binary of its own. */
  codexExtensionFolder: string | null;
  /** Nothing inside these is ever run. */
  workspaceFolders: string[];
}

export const CODEX_EXTENSION_ID = 'openai.chatgpt';

export function codex(settings: CodexSettings): Provider {
  return {
    id: 'codex',
    label: 'Codex',
    sources: [
      {
        id: 'app-server',
        access: 'opt-in',
        offer: {
          title: phrase('Codex'),
          detail: phrase('Asks your own Codex CLI; Quota Glance holds no Codex token'),
        },
        // Each read starts a process and reaches OpenAI.
        minIntervalMs: 5 * MINUTE,
        deadlineMs: 25 * SECOND,
        load: async () => (await import('./driver')).createCodexDriver(settings),
      },
    ],
  };
}
