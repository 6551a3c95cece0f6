/**
 * To install globally from a git URL, npm first links its temporary clone in the package's place. It then unpacks
 * through that link and deletes the clone, which leaves a command that points nowhere. This puts a folder back there.
 */
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from './run.js';

const { npm_config_global_prefix: prefix = '', npm_package_name: name = '' } = process.env;
const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);

// npm prepares the clone twice. It needs the link during the first time, which it marks with this variable.
const isAboutToUnpack = basename(root).startsWith('git-clone') && !process.env._PACOTE_NO_PREPARE_;

if (isAboutToUnpack && existsSync(place) && realpathSync(place) === realpathSync(root)) {
  unlinkSync(place);
  mkdirSync(place);
}
