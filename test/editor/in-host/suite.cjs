const assert = require('node:assert/strict');
const vscode = require('vscode');

const extension = vscode.extensions.getExtension('quota-glance.quota-glance');
const run = (name) => vscode.commands.executeCommand(`quotaGlance.${name}`);

describe('inside the extension host', () => {
  let api;
  before(async () => {
    api = await extension.activate();
    await run('refresh');
  });

  it('registers each command of the manifest, and no other', async () => {
    const declared = extension.packageJSON.contributes.commands.map(({ command }) => command);
    const registered = (await vscode.commands.getCommands()).filter((id) => /^quotaGlance\.\w+$/.test(id));
    assert.deepEqual(registered.sort(), declared.sort());
  });

  it('gives other extensions the JSON, and nothing else', async () => {
    assert.deepEqual(Object.keys(api).sort(), ['getQuota', 'onDidChange', 'version']);
    const { version, accounts } = await api.getQuota();
    assert.deepEqual(
      [version, accounts[0].groups[0].limits.map(({ remainingPercent }) => remainingPercent)],
      [1, [9, 63]],
    );
  });

  it('tells them of a change', async () => {
    const before = (await api.getQuota()).accounts[0].readAt;
    const changed = new Promise((resolve) => api.onDidChange(resolve));
    await new Promise((resolve) => setTimeout(resolve, 10));
    await run('refresh');
    assert.ok((await changed).accounts[0].readAt > before);
  });

  it("answers a language model's tool call without an address", async () => {
    const { content } = await vscode.lm.invokeTool('quotaGlance_getQuota', {
      input: {},
      toolInvocationToken: undefined,
    });
    const [weekly] = JSON.parse(content[0].value).accounts[0].groups[0].limits;
    assert.deepEqual(
      [weekly.remainingPercent, typeof weekly.runsOutAt, content[0].value.includes('@')],
      [9, 'string', false],
    );
  });

  it('opens one tab for the panel, however often it is asked', async () => {
    await run('showPanel');
    await run('showPanel');
    await run('doctor');
    assert.equal(
      vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs).filter(({ label }) => label === 'Quota').length,
      1,
    );
    assert.match(vscode.window.activeTextEditor.document.getText(), /^Quota Glance \d[^]*Working\./);
  });
});
