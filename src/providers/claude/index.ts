import { existsSync } from 'node:fs';
import { programOnPath } from '../../platform/program/find';
import { phrase } from '../../quota/language';
import type { Provider } from '../provider';
import { claudeFeed } from './feed';

/** Anthropic forbids third parties to offer its sign-in, so what Claude Code itself tells us is the only source. */
export const claude: Provider = {
  id: 'claude',
  label: 'Claude Code',
  usagePage: 'https://claude.ai/settings/usage',
  hosts: [],
  sources: [
    {
      kind: 'fed',
      id: 'feed',
      access: 'opt-in',
      feed: claudeFeed,
      offer: {
        title: phrase('Claude Code'),
        detail: phrase('From its editor panel or terminal, for Pro and Max; no sign-in'),
      },
      isFound: ({ extensionFolder }) =>
        extensionFolder('anthropic.claude-code') !== null ||
        existsSync(process.env.CLAUDE_CONFIG_DIR || claudeFeed.defaultFolder()) ||
        programOnPath('claude') !== null,
      load: async () => (await import('./driver')).claudeDriver,
    },
  ],
};
