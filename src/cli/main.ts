// A feed runs after every answer of its tool, so it is a program of its own that loads nothing else.
if (process.argv[2] === 'feed' && !process.argv.includes('--help')) void import('./feed');
else void import('./command');
