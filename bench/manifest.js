/** The package.json of a helper extension whose code is main.js. */
export function helperManifest(name, activationEvent) {
  return JSON.stringify({
    name,
    publisher: 'bench',
    version: '1.0.0',
    engines: { vscode: '^1.99.0' },
    main: 'main.js',
    activationEvents: [activationEvent],
  });
}
