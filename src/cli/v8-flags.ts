// Node's own modules load more slowly once a flag has changed, so the large ones that we need are loaded first.
import 'node:child_process';
import 'node:crypto';
import { setFlagsFromString } from 'node:v8';

/** Tunes V8 for a short run. Only the CLI may call this: the library runs in somebody else's process. */
export function setV8Flags(): void {
  // By default V8 starts to optimise a parser's huge lexer after one small file, and Node waits for that before it
  // exits. Only a long run uses up this budget.
  setFlagsFromString('--wasm-tiering-budget=2000000000');

  // Planning a merge runs a lot of code a few times each, and Node 20 optimises it at a loss. With this budget it takes
  // only the code that a large merge keeps busy. Later versions have no such flag, and gain little from their own.
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=1000000');
}
