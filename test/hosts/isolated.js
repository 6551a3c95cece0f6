const SET_UP = [
  'ip link set lo up',
  // This machine's own policy for Claude Code.
  '{ [ ! -d /etc/claude-code ] || mount -t tmpfs none /etc/claude-code; }',
  'exec "$@"',
].join(' && ');

/** The arguments of Linux's `unshare` that run the command after them with loopback as its only network. */
export const ISOLATED = ['--map-root-user', '--net', '--mount', 'sh', '-c', SET_UP, 'sh'];
