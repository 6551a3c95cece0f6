/** Preloaded: keeps the process from running for two seconds, just as it begins to read its input. */
process.stdin.on('newListener', (event) => {
  if (event === 'data')
    process.nextTick(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000));
});
