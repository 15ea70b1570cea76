// The command line in a checkout. The imports are dynamic because each needs the one before to have run.
await import('./install.mjs');
await import('./bundle.mjs');
await import('../dist/cli.js');
