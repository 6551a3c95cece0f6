import { randomBytes } from 'node:crypto';
import type { Revocation, TokenKeeper } from '../auth/keeper';
import type { Prompts } from '../auth/prompts';
import { plainLine } from '../platform/text';
import type { Login, Provider, Source } from '../providers/provider';
import { t } from '../quota/language';
import { connectionId, type Connection } from '../store/connections';
import { accountKeyOf } from '../store/records';
import type { Store } from '../store/store';
import type { Channel } from './channels';

export interface LoginOptions {
  store: Store;
  keeper: TokenKeeper;
  editor: { id: string; name: string };
  bundleFolder: string;
}

/** Runs a source's own login and records the connection. Returns its id, and what to tell the user. */
export async function logIn(
  provider: Provider,
  source: Source,
  prompts: Prompts,
  { store, keeper, editor, bundleFolder }: LoginOptions,
): Promise<{ id: string; login: Login }> {
  const driver = await source.load();
  if (!driver.login) throw new Error(`${provider.id} has no login`);
  const siblings = store.connections
    .list()
    .filter(
      (each) => each.provider === provider.id && each.source === source.id && each.editor === editor.id,
    );
  const existing = await Promise.all(
    siblings.map(async (connection) => ({ connection, credential: await keeper.peek(connection.id) })),
  );
  const login = await driver.login({ store, bundleFolder, prompts, existing });

  const details = {
    providerLabel: provider.label,
    account: login.account ?? null,
    label: null,
    editorName: editor.name,
    executable: login.executable ?? null,
  };
  if (!login.credential) {
    const id = connectionId(provider.id, source.id);
    if (!(await store.connections.save(id, details))) throw store.unwritable();
    await resume(store, id);
    return { id, login };
  }

  const { accountKey, label } = await placeAmong(siblings, provider, login, prompts);
  const id = connectionId(provider.id, source.id, { accountKey, editor: editor.id });
  await keeper.save(id, login.credential, driver.origins ?? null, { ...details, label });
  await resume(store, id);
  return { id, login };
}

/** Decides whether a login replaces one that is there, keeping its label and history, or is a new account. */
async function placeAmong(
  siblings: Connection[],
  provider: Provider,
  { identity }: Login,
  prompts: Prompts,
): Promise<{ accountKey: string; label: string | null }> {
  if (identity !== undefined || siblings.length === 0) {
    const accountKey = accountKeyOf(provider.id, identity ?? randomBytes(8).toString('hex'));
    return { accountKey, label: siblings.find((each) => each.accountKey === accountKey)?.label ?? null };
  }
  const replaced = await prompts.pick<Connection | null>(t('Which account is this?'), [
    ...siblings.map((each) => ({
      label: t('Replace {0}', each.label ?? each.account ?? provider.label),
      detail: t('Keeps its history'),
      value: each,
    })),
    { label: t('Add as another account'), value: null },
  ]);
  if (replaced?.accountKey) return { accountKey: replaced.accountKey, label: replaced.label };
  const label = await askLabel(prompts, String(siblings.length + 1));
  return { accountKey: accountKeyOf(provider.id, randomBytes(8).toString('hex')), label };
}

export async function askLabel(prompts: Prompts, value: string): Promise<string | null> {
  const answer = await prompts.input({
    title: t('Label'),
    prompt: t('A name for this account, such as “work”. Leave it empty for none.'),
    value,
  });
  return plainLine(answer).slice(0, 40) || null;
}

/** A new login lifts a refusal and the backoff, but not a pause that the server asked for. */
async function resume(store: Store, id: string): Promise<void> {
  const record = store.records.read(id);
  if (!record?.problem || record.holdUntil > Date.now()) return;
  await store.records.write(id, {
    ...record,
    problem: null,
    paused: false,
    failures: 0,
    failedAt: null,
    attemptedAt: 0,
    freshUntil: 0,
  });
}

/** Null for a connection with no token to revoke here. */
export async function logOut(
  { key, source, connection }: Channel,
  { store, keeper }: LoginOptions,
): Promise<Revocation | null> {
  const revocation = connection?.editor ? await keeper.logOut(key) : null;
  (await source?.load())?.logout?.(store);
  store.connections.remove(key);
  await store.forget(key);
  return revocation;
}
