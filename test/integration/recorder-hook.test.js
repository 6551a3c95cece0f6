/** Codex's recorder as a shell script and as our program, which must agree. The real Codex is in the slow suite. */
import assert from 'node:assert/strict';
import { existsSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { sandbox } from '../support/hooks.js';
import {
  countsByProject,
  folderAt,
  git,
  ODD_NAME,
  recordFiles,
  recordsText,
  repositoryAt,
  worktreeOf,
} from '../support/projects.js';
import { countsOf, recordedCodex, weekHasUsed } from '../support/recorded-codex.js';
import { eventually } from '../support/wait.js';

const SILENT = { stdout: '', stderr: '', code: 0 };

// Windows has a test of its own, since it has no shell script and takes few of these names.
if (process.platform !== 'win32') {
  for (const [kind, method] of Object.entries({ script: 'request', program: 'requestByProgram' }))
    describe(`Codex's recorder as a ${kind}`, () => {
      let codex, request;
      const recorded = async () => countsByProject((await codex.json()).projects);
      beforeEach(async () => {
        codex = await recordedCodex();
        request = codex[method];
      });

      it('names the main checkout from a subfolder, a link or a worktree that is gone since, and otherwise the folder', async () => {
        const [api, library] = [repositoryAt('api'), repositoryAt('library')];
        git(api, '-c', 'protocol.file.allow=always', 'submodule', 'add', library, 'vendor');
        symlinkSync(api, join(sandbox.home, 'link'));
        git(sandbox.home, 'clone', '--bare', api, 'bare.git');
        const fix = worktreeOf(api, 'fix');
        for (const cwd of [
          api,
          folderAt('api', 'src', 'deep'),
          join(sandbox.home, 'link'),
          fix,
          folderAt('fix', 'src'),
        ])
          assert.deepEqual(await request(cwd), SILENT);
        git(api, 'worktree', 'remove', '--force', fix);
        for (const cwd of [
          folderAt('notes', 'old'),
          join(api, 'vendor'),
          worktreeOf(join(sandbox.home, 'bare.git'), 'of-bare'),
        ])
          await request(cwd);
        assert.deepEqual(await recorded(), {
          api: countsOf(5),
          'notes/old': countsOf(1),
          'api/vendor': countsOf(1),
          'bare.git': countsOf(1),
        });
      });

      it('names the checkout, and not git’s own folder, for the worktree of a submodule or of a hidden bare clone', async () => {
        const [api, library] = [repositoryAt('api'), repositoryAt('library')];
        git(api, '-c', 'protocol.file.allow=always', 'submodule', 'add', library, 'vendor');
        git(sandbox.home, 'clone', '--bare', api, join('shop', '.bare'));
        sandbox.write('shop/.git', 'gitdir: ./.bare\n');
        for (const name of ['api/vendor', 'shop'])
          await request(worktreeOf(join(sandbox.home, name), `${name}/fix`));
        assert.deepEqual(await recorded(), { 'api/vendor': countsOf(1), shop: countsOf(1) });
      });

      it('keeps any name as text', async () => {
        const names = [ODD_NAME, 'two\nlines\t%s%n', '-n', '*', 'a","isOnKey":true,"x":"', ' spaced '];
        for (const name of names) await request(repositoryAt(name));
        await request(worktreeOf(join(sandbox.home, ODD_NAME), `${ODD_NAME} 2`));
        assert.deepEqual(
          await recorded(),
          Object.fromEntries(names.map((name) => [name, countsOf(name === ODD_NAME ? 2 : 1)])),
        );
        assert.ok(
          ![sandbox.home, join(sandbox.home, ODD_NAME)].some((folder) => existsSync(join(folder, 'ran'))),
        );
      });

      it('takes only answered requests, each once, and no error’s text', async () => {
        const api = repositoryAt('api');
        const error = 'A secret error "status":"completed" "token_usage":{"input_tokens":5}';
        await request(api, { status: 'failed', error, token_usage: null });
        await request(api, { status: 'cancelled', token_usage: null });
        await request(api, { status: 'failed', error });
        for (let count = 0; count < 2; count++) await request(api, { request_id: 'twice' });
        await request(api, { request_id: 'twice', attempt_number: 2 });
        await request(api, { token_usage: null });
        assert.deepEqual(await recorded(), { api: { ...countsOf(3), requests: 4 } });
        assert.doesNotMatch(recordsText(), /secret|rollout|@/);
        assert.deepEqual(
          recordFiles().map((file) => statSync(file).mode & 0o077),
          recordFiles().map(() => 0),
        );
      });

      it('loses none of many at once', async () => {
        const folders = [repositoryAt('api'), repositoryAt('web')];
        const requests = Array.from({ length: 12 }, (_, n) => request(folders[n % 2]));
        await Promise.all([...requests, codex.json(), codex.json()]);
        assert.deepEqual(await recorded(), { api: countsOf(6), web: countsOf(6) });
      });

      it('gives a subagent’s requests to its parent’s task, and a key’s to the key', async () => {
        const api = repositoryAt('api');
        await request(api, { turn_id: 'first' });
        await request(api, { turn_id: 'other', session_id: 'beside', thread_id: 'beside' });
        await request(api, { turn_id: 'its own', thread_id: 'subagent' });
        await request(api, { turn_id: 'keyed' }, { CODEX_API_KEY: 'made-up-key' });
        const { projects, onApiKey } = await codex.json('--by', 'task');
        assert.deepEqual(
          [projects, onApiKey].map((rows) => rows.map(({ task, requests }) => `${task} ${requests}`).sort()),
          [['first 2', 'other 1'], ['keyed 1']],
        );
      });

      it('has Codex asked after a change of sign-in, though nothing else reads before it changes back', async () => {
        const [api, web] = [repositoryAt('api'), repositoryAt('web')];
        const seen = () => codex.store.sources.read('codex.app-server').seen.join();
        await request(api);
        const first = seen();
        weekHasUsed(70, { email: 'b@example.com' });
        await request(web);
        await eventually(() => assert.notEqual(seen(), first));
        weekHasUsed(21);
        const { projects } = await codex.json();
        assert.deepEqual(projects.map((row) => [row.account, row.root]).sort(), [
          ['b@example.com', web],
          ['codex@example.com', api],
        ]);
      });

      it('writes nothing for a home that has not agreed, or once recording is off', async () => {
        const api = repositoryAt('api');
        assert.deepEqual(await request(api, {}, { CODEX_HOME: folderAt('.codex-other') }), SILENT);
        await codex.run('projects', 'off', 'codex', '--yes');
        assert.deepEqual([await request(api), recordFiles()], [SILENT, []]);
      });

      it('ends well and says nothing, whatever has gone wrong', async () => {
        const api = repositoryAt('api');
        const outcomes = [await request(api, { token_usage: 'many', session_id: 7, model: null })];
        rmSync(join(sandbox.store, 'spool'), { recursive: true, force: true });
        sandbox.write(join('App Data', 'quota-glance', 'spool'), '');
        outcomes.push(await request(api));
        rmSync(sandbox.store, { recursive: true });
        outcomes.push(await request(api));
        assert.deepEqual([outcomes, existsSync(sandbox.store)], [[SILENT, SILENT, SILENT], false]);
      });
    });
}
