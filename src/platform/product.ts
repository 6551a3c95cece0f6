import { version } from '../../package.json';

export const VERSION: string = version;
export const EXTENSION_ID = 'quota-glance.quota-glance';
export const USER_AGENT = `quota-glance/${VERSION}`;
