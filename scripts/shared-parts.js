/**
 * Builds CommonJS files that share their code. esbuild can split only ES modules, which the oldest editor that we
 * support cannot load. So each file is an ordinary build, in which a module that another file has is external.
 */
import { relative, resolve } from 'node:path';
import { build } from 'esbuild';

/**
 * `parts` has each file's name and the modules that it starts from. A module of ours goes in the first part that
 * needs it, and so exists once. A library goes in each part that uses it, cut down to what that part uses.
 */
export async function buildParts(parts, optionsOf) {
  const { metafile } = await build({
    ...optionsOf(),
    entryPoints: Object.values(parts).flat(),
    write: false,
  });
  const importsOf = (module) => metafile.inputs[module].imports.filter(({ path }) => path.startsWith('src/'));

  const partOf = new Map();
  const claim = (module, part) => {
    if (partOf.has(module)) return;
    partOf.set(module, part);
    for (const { path, kind } of importsOf(module)) if (kind !== 'dynamic-import') claim(path, part);
  };
  for (const [part, modules] of Object.entries(parts)) for (const module of modules) claim(module, part);

  const exported = new Set(Object.values(parts).flat());
  for (const [module, part] of partOf) {
    for (const { path } of importsOf(module)) {
      if (!partOf.has(path)) throw new Error(`${module} loads ${path}, which is in no part. Add it to one.`);
      if (partOf.get(path) !== part) exported.add(path);
    }
  }

  const requireOthers = (part) => ({
    name: 'require-other-parts',
    setup: (bundler) =>
      bundler.onResolve({ filter: /^\./ }, ({ importer, path }) => {
        const module = relative('.', importer).replaceAll('\\', '/');
        const target = partOf.has(module) && importsOf(module).find(({ original }) => original === path);
        const other = target && partOf.get(target.path);
        return other && other !== part ? { path: `./${other}.cjs`, external: true } : null;
      }),
  });
  return Promise.all(
    Object.keys(parts).map((part) => {
      const own = [...exported].filter((module) => partOf.get(module) === part);
      const contents = own.map((module) => `export * from './${module}';`).join('\n');
      const { outdir, ...options } = optionsOf(part);
      return build({
        ...options,
        stdin: { contents, resolveDir: resolve('.') },
        outfile: `${outdir}/${part}.cjs`,
        plugins: [requireOthers(part)],
        // Two exports of one name in one part would otherwise both be dropped in silence.
        logOverride: { 'ambiguous-reexport': 'error' },
      });
    }),
  );
}
