/**
 * ESLint with a cache that can be trusted. ESLint skips a file whose own text is unchanged, but a rule that
 * uses types also depends on other files. So the cache is named after all that types come from.
 */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import { root } from './run.js';

function fingerprintOfTypes() {
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((file) => join('src', file));
  const contents = [...sources.sort(), 'tsconfig.json', 'package.json', 'package-lock.json']
    .filter((file) => statSync(join(root, file), { throwIfNoEntry: false })?.isFile())
    .map((file) => [file, readFileSync(join(root, file), 'utf8')]);
  return createHash('sha256').update(JSON.stringify(contents)).digest('hex');
}

const folder = join(root, 'node_modules', '.cache', 'eslint');
const cacheLocation = join(folder, fingerprintOfTypes());
if (!existsSync(cacheLocation)) rmSync(folder, { recursive: true, force: true });

const eslint = new ESLint({ cwd: root, cache: true, cacheStrategy: 'content', cacheLocation });
const results = await eslint.lintFiles('.');
process.stdout.write(await (await eslint.loadFormatter()).format(results));
process.exitCode = results.some(({ errorCount }) => errorCount > 0) ? 1 : 0;
