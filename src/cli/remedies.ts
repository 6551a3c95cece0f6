import type { Remedy } from '../quota/language';

export function remedyInTerminal({ kind, tool = '', terms = 'PERCENT' }: Remedy): string {
  return {
    doctor: 'Run quota-glance doctor to see why.',
    'report-fault': 'Run quota-glance doctor and report it.',
    'report-figure': 'Update Quota Glance, or report what quota-glance doctor --replies prints.',
    refresh: 'Then run: quota-glance --refresh',
    // Only an editor holds logins.
    'log-in': 'Log in again in the editor.',
    'sign-in': '',
    connect: `Run: quota-glance connect ${tool}`,
    reconnect: `Run: quota-glance connect ${tool}`,
    'undo-connect': `quota-glance disconnect ${tool} restores it.`,
    'set-reserve': `Set it again: quota-glance reserve ${tool} ${terms}`,
    'undo-reserve': `quota-glance reserve ${tool} off restores it.`,
    record: `Turn it on again: quota-glance projects on ${tool}`,
    'undo-record': `quota-glance projects off ${tool} restores it.`,
    'turn-on': `Turn it on there, or run: quota-glance reserve ${tool} off`,
  }[kind];
}
