import { antigravity, type AntigravitySource } from './antigravity';
import { claude } from './claude';
import { codex, type CodexSettings } from './codex';
import { customProviders } from './custom';
import { openRouter } from './openrouter';
import type { Provider } from './provider';

export interface ProviderSettings extends CodexSettings {
  antigravitySource: AntigravitySource;
  /** As the user wrote it. */
  customProviders: unknown;
}

export interface Catalogue {
  providers: Provider[];
  /** What is wrong with each custom entry that was left out. */
  mistakes: string[];
}

export const DEFAULT_PROVIDER_SETTINGS: ProviderSettings = {
  antigravitySource: 'auto',
  codexPath: '',
  codexExtensionFolder: null,
  workspaceFolders: [],
  customProviders: [],
};

export function catalogueOf(settings: ProviderSettings): Catalogue {
  const builtIn = [antigravity(settings.antigravitySource), codex(settings), claude, openRouter];
  const custom = customProviders(settings.customProviders, builtIn);
  return { providers: [...builtIn, ...custom.providers], mistakes: custom.mistakes };
}
