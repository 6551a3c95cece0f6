/** Installs ahead of the suites what takes minutes to build. Without this, each is installed on first use. */
import { OLD_VERSIONS, oldRelease } from '../support/old-release.js';
import { installHost } from './install.js';

for (const host of ['oldest', 'newest']) installHost(host);
for (const version of OLD_VERSIONS) oldRelease(version);
