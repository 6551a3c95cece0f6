import { cleanSecret } from '../../auth/prompts';
import { KEY_PREFIX } from '../../platform/product';
import type { Provider } from '../../providers/provider';

/** API keys, by the names of the variables that held them. */
export type Keys = Map<string, string>;

/** Removes the keys from the environment, so that no child process inherits one. */
export function takeKeys(): Keys {
  const keys: Keys = new Map();
  for (const name of Object.keys(process.env).filter((each) => each.toUpperCase().startsWith(KEY_PREFIX))) {
    const key = cleanSecret(process.env[name] ?? '');
    Reflect.deleteProperty(process.env, name);
    // A CI system gives a secret that it lacks as an empty variable.
    if (key) keys.set(name.toUpperCase(), key);
  }
  return keys;
}

/** Null for a provider that takes no key. */
export function variableOf({ id, sources }: Provider): string | null {
  const takesKey = sources.some((source) => source.takesKey);
  return takesKey ? KEY_PREFIX + id.toUpperCase().replaceAll('-', '_') : null;
}
