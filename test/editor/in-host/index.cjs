/** The entry that the editor calls, in code-server and on the desktop alike. A simulator must be running. */
const { join } = require('node:path');
const Mocha = require('mocha');

exports.run = async () => {
  const mocha = new (Mocha.default ?? Mocha)({ timeout: 30_000, color: false });
  mocha.addFile(join(__dirname, 'suite.cjs'));
  const errors = [];
  let passes = 0;
  await new Promise((resolve) => {
    const runner = mocha.run(resolve);
    runner
      .on('pass', () => passes++)
      .on('fail', (test, error) => errors.push(`${test.title}: ${error.stack}`));
  });
  if (errors.length > 0 || passes === 0) throw new Error(errors.join('\n') || 'No test ran');
};
