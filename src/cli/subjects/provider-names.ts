import type { Provider } from '../../providers/provider';

/** What a user may call a provider beside its id: its label, and its tools' names, as `connect` takes them. */
function otherNamesOf({ label, sources }: Provider): string[] {
  const tools = sources.flatMap((source) =>
    source.kind === 'fed' ? source.tool.name : source.addsTo ? source.id : [],
  );
  return [label, ...tools];
}

/** Case and punctuation do not matter, so "Z.ai" is zai. An exact id comes first. */
export function providerNamed(name: string, providers: Provider[]): Provider | undefined {
  const isMeant = (other: string): boolean => lettersOf(other) === lettersOf(name) && lettersOf(name) !== '';
  return (
    providers.find(({ id }) => id === name) ??
    providers.find(({ id }) => isMeant(id)) ??
    providers.find((provider) => otherNamesOf(provider).some(isMeant))
  );
}

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}
