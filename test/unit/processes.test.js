import assert from 'node:assert/strict';
import { parseSocketTable } from '../../src/platform/processes/linux.ts';
import { parseLsof, parsePs } from '../../src/platform/processes/macos.ts';
import { parseListeners, parseProcesses, powershellArguments } from '../../src/platform/processes/windows.ts';
import { recognise } from '../../src/providers/antigravity/local/command-line.ts';
import { sample } from '../support/data.js';

const samples = sample('processes');
const v4 = (port) => ({ host: '127.0.0.1', port });
const v6 = (port) => ({ host: '::1', port });

function verdictOn(process) {
  const server = recognise(process);
  return { antigravity: server !== null, csrfToken: server?.csrfToken ?? null, port: server?.port ?? null };
}

describe('command lines', () => {
  for (const { name, os, commandLine, expect } of samples) {
    it(`${os}: ${name}`, () => assert.deepEqual(verdictOn({ commandLine, executable: null }), expect));
  }

  it('does not take a program that is merely given the path of a server', () => {
    for (const program of ['/usr/bin/strings', 'less', '/usr/bin/tail -f']) {
      const commandLine = `${program} /opt/Antigravity/resources/bin/language_server --app_data_dir antigravity`;
      assert.equal(recognise({ commandLine, executable: null }), null);
    }
  });

  it('does not take the next flag for a missing token', () => {
    assert.equal(verdictOn({ commandLine: 'agy --csrf_token --hub', executable: null }).csrfToken, null);
  });
});

describe("each platform's output", () => {
  it('ps', () => {
    const mac = samples.filter(({ os }) => os === 'darwin');
    const parsed = parsePs(
      mac.map(({ pid, commandLine }) => `${String(pid).padStart(6)} ${commandLine}\n`).join(''),
    );
    assert.deepEqual(
      parsed.map((each) => [each.pid, verdictOn(each)]),
      mac.map(({ pid, expect }) => [pid, expect]),
    );
  });

  it('lsof, leaving out a port that is not on loopback', () => {
    const sockets = [
      ['4', '127.0.0.1:50101'],
      ['6', '[::1]:50102'],
      ['4', '*:50103'],
      ['6', '*:50104'],
      ['4', '192.0.2.7:50105'],
    ];
    const output = `p4103\n${sockets.map(([family, name], fd) => `f${fd}\ntIPv${family}\nn${name}\n`).join('')}`;
    assert.deepEqual(parseLsof(output), [v4(50101), v6(50102), v4(50103), v6(50104)]);
  });

  it("/proc/net/tcp, leaving out connections and other processes' sockets", () => {
    const row = (local, state, inode) =>
      `   0: ${local} 00000000:0000 ${state} 00000000:00000000 00:00000000 00000000  1000        0 ${inode} 1 0 100 0 0 10 0`;
    const table = [
      '  sl  local_address rem_address   st tx_queue rx_queue tr tm->when retrnsmt   uid  timeout inode',
      row('0100007F:C3B5', '0A', 11),
      row('0100007F:C3B6', '01', 11),
      row('0100007F:C3B7', '0A', 99),
      row('070200C0:C3B8', '0A', 11),
      row('00000000000000000000000001000000:C3B9', '0A', 11),
    ];
    assert.deepEqual(
      parseSocketTable(table.join('\n'), (inode) => inode === '11'),
      [v4(50101), v6(50105)],
    );
  });

  it('CIM: many hits, one, none, and a BOM', () => {
    const windows = samples.filter(({ os }) => os === 'win32');
    const rows = windows.map(({ pid, commandLine }) => ({
      ProcessId: pid,
      ExecutablePath: null,
      CommandLine: commandLine,
    }));
    assert.deepEqual(
      parseProcesses(JSON.stringify([...rows, { ProcessId: 4, CommandLine: null }])).map(verdictOn),
      windows.map(({ expect }) => expect),
    );
    const path = 'C:\\Users\\张三\\.gemini\\bin\\agy.exe';
    assert.equal(
      parseProcesses(`\uFEFF${JSON.stringify({ ...rows[0], ExecutablePath: path })}\r\n`)[0].executable,
      path,
    );
    assert.deepEqual(parseProcesses('\r\n'), []);
  });

  it('Get-NetTCPConnection', () => {
    assert.deepEqual(parseListeners('{"LocalAddress":"127.0.0.1","LocalPort":50101}'), [v4(50101)]);
    assert.deepEqual(
      parseListeners('[{"LocalAddress":"::1","LocalPort":1},{"LocalAddress":"192.0.2.7","LocalPort":2}]'),
      [v6(1)],
    );
  });

  it('asks PowerShell for UTF-8, with no profile and no double quote to be mangled', () => {
    const args = powershellArguments('Get-CimInstance Win32_Process');
    assert.equal(args[0], '-NoProfile');
    assert.match(args.at(-1), /OutputEncoding = \[Text.Encoding\]::UTF8/);
    assert.doesNotMatch(args.join(), /"/);
  });
});
