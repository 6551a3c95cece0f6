import { readFileSync } from 'node:fs';

export const manifest = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
export const customSchema =
  manifest.contributes.configuration.properties['quotaGlance.customProviders'].items;

/** The shipped snippets, with each placeholder at its default. */
export const recipes = customSchema.defaultSnippets.map(({ body }) =>
  JSON.parse(JSON.stringify(body).replace(/\$\{\d:([^}]+)\}/g, '$1')),
);

export const recipe = (id) => structuredClone(recipes.find((each) => each.id === id));

export function gatewayEntry({ origin }, oauth = {}, fields = {}) {
  const entry = recipe('gateway');
  return {
    ...entry,
    oauth: { ...entry.oauth, issuer: origin, clientId: 'glance', ...oauth },
    request: { url: `${origin}/v1/quota` },
    ...fields,
  };
}
