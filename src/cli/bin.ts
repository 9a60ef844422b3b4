#!/usr/bin/env node
import nodeModule from 'node:module';
import { setV8Flags } from './v8-flags.js';

// Compiled code fits only the flags that it was made under, so they are set before the cache is opened.
setV8Flags();

// From version 22.8, Node can keep compiled code between runs, in the system's temporary folder.
(nodeModule as { enableCompileCache?: () => void }).enableCompileCache?.();

// The cache serves only what is loaded after it is switched on, so this import cannot be a static one.
import('./main.js').then(async ({ main }) => {
  process.exitCode = await main(process.argv.slice(2));
  // When no write or child process is pending, exiting at once saves Node the time of freeing its memory.
  if (process.getActiveResourcesInfo().length === 0) process.exit();
});
