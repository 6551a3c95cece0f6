import { dirname } from 'node:path';

/** Puts a helper extension, whose code is `main`, among those that the sandbox's editor will have. Returns its folder. */
export function addExtension(sandbox, name, main, manifest) {
  const folder = `../extensions/bench.${name}-1.0.0`;
  const fields = {
    name,
    publisher: 'bench',
    version: '1.0.0',
    engines: { vscode: '^1.99.0' },
    main: 'main.js',
  };
  sandbox.write(`${folder}/package.json`, JSON.stringify({ ...fields, activationEvents: [], ...manifest }));
  return dirname(sandbox.write(`${folder}/main.js`, main));
}
