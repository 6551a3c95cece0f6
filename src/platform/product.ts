import { fileURLToPath } from 'node:url';
import { version } from '../../package.json';

export const VERSION: string = version;
export const EXTENSION_ID = 'quota-glance.quota-glance';
export const USER_AGENT = `quota-glance/${VERSION}`;
export const KEY_PREFIX = 'QUOTA_GLANCE_KEY_';
/** The folder of the built files. The source itself runs only in tests, beside the last build. */
export const BUNDLE_FOLDER =
  typeof __dirname === 'string' ? __dirname : fileURLToPath(new URL('../../dist', import.meta.url));
