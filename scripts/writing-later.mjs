/** Stands in for the two libraries that write and lock files. Most runs only read, so they are loaded at first use. */
export const writeFileSync = (...args) => require('./writing.cjs').writeFileSync(...args);
export const lockSync = (...args) => require('./writing.cjs').lockSync(...args);
