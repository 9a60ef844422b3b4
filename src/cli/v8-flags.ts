// Node's own modules load more slowly once a flag has changed, so the large ones that we need are loaded first.
import 'node:child_process';
import 'node:crypto';
import { setFlagsFromString } from 'node:v8';

/** A run that lasts longer than this has enough work to repay the optimiser. */
const SHORT_RUN_MILLISECONDS = 2000;

/** Tunes V8 for a short run. Only the CLI may call this: the library runs in somebody else's process. */
export function setV8Flags(): void {
  // Under --jitless there is no WebAssembly, and the optimiser must never be switched on.
  if (!('WebAssembly' in globalThis)) return;

  // By default V8 starts to optimise a parser's huge lexer after one small file, and Node waits for that before it
  // exits. Only a long run uses up this budget.
  setFlagsFromString('--wasm-tiering-budget=2000000000');

  // Planning a merge runs a lot of code a few times each, so optimising that code costs more time than it saves.
  // Maglev, the lighter of V8's two optimisers, stays off, as it is in Node 20. The full one returns in a long run.
  setFlagsFromString('--no-maglev');
  setFlagsFromString('--no-opt');
  setTimeout(() => setFlagsFromString('--opt'), SHORT_RUN_MILLISECONDS).unref();
}
