/** What a feed's launcher runs: one self-contained file, given the feed's name and the store's folder. */
import { feed } from './feed';

const [, , name = '', folder] = process.argv;
void feed([name], folder).catch(() => undefined);
