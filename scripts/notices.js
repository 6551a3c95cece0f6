import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Collects the licence of every package that went into a bundle. A package without one fails the build. */
export function noticesFor(bundledFiles) {
  const folders = new Set(
    bundledFiles.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return `${name} ${version}\n\n${licenceOf(folder).trim()}\n`;
  });
  return ['Quota Glance bundles these packages.\n', ...notices].join(`\n${'-'.repeat(78)}\n\n`);
}

function licenceOf(folder) {
  const files = readdirSync(folder);
  const read = (pattern) =>
    files.filter((file) => pattern.test(file)).map((file) => readFileSync(join(folder, file), 'utf8'))[0];
  const licence = read(/^licen[cs]e/i) ?? /Copyright[\s\S]+/.exec(read(/^readme/i) ?? '')?.[0];
  if (!licence) throw new Error(`${folder} has no licence text`);
  return licence;
}
