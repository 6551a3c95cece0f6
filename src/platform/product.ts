import { version } from '../../package.json';

export const VERSION: string = version;
export const EXTENSION_ID = 'quota-glance.quota-glance';
export const USER_AGENT = `quota-glance/${VERSION}`;
export const KEY_PREFIX = 'QUOTA_GLANCE_KEY_';
