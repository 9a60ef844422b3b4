import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import treeSitter, { type Language, type Parser } from '@vscode/tree-sitter-wasm';

export type Grammar = 'javascript' | 'typescript' | 'tsx' | 'php' | 'python' | 'css';

/**
 * The runtime's own functions, each given the address of a tree. They keep the cursor in the runtime's memory, where
 * the `TreeCursor` class copies it in and out for every call, and so doubles the time. The package's version is pinned.
 */
export type Runtime = {
  [Name in `_ts_tree_cursor_${Calls}_wasm` | '_ts_tree_root_node_wasm']: (tree: number) => number;
};

type Calls =
  | 'new'
  | 'delete'
  | `goto_${'first_child' | 'next_sibling' | 'parent'}`
  | `current_${'node_type_id' | 'field_id' | 'node_is_named' | 'node_is_missing'}`
  | `${'start' | 'end'}_index`;

export interface LoadedGrammar {
  runtime: Runtime;
  language: Language;
  parser: Parser;
}

/** V8's own, up to Node 20 and after it. */
const TIERING_BUDGETS = [1_800_000, 13_000_000];

declare const WebAssembly: { Module: new (bytes: Uint8Array) => object };

const compiled: unknown[] = [];
let starting: Promise<Runtime> | undefined;
let lastLoad: Promise<unknown> = Promise.resolve();

export function startParser(grammar: Grammar): Promise<LoadedGrammar> {
  // The runtime links grammars into one memory, and fails if two load at once.
  const loading = lastLoad.then(async () => {
    starting ??= startRuntime();
    const runtime = await starting;
    const language = await treeSitter.Language.load(readModule(`tree-sitter-${grammar}`));
    return { runtime, language, parser: new treeSitter.Parser().setLanguage(language) };
  });
  lastLoad = loading.catch(() => undefined);
  return loading;
}

async function startRuntime(): Promise<Runtime> {
  // Emscripten adds the runtime's functions to the options that it is given.
  const options = { wasmBinary: readModule('tree-sitter'), locateFile: (file: string): string => file };
  await treeSitter.Parser.init(options);
  return options as typeof options & Runtime;
}

/**
 * V8 would optimise the huge lexers after one small file, and Node waits for that on exit. So each module is first
 * compiled under a budget that only a long run uses up; V8 shares that work with whoever loads the same bytes.
 */
function readModule(name: string): Buffer {
  const bytes = readFileSync(createRequire(import.meta.url).resolve(`@vscode/tree-sitter-wasm/wasm/${name}.wasm`));
  const flags = cachedDataVersionTag();
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  compiled.push(new WebAssembly.Module(bytes));
  // Under any other flags than its first, V8 rejects all cached code, Node's own too.
  for (const budget of TIERING_BUDGETS)
    if (cachedDataVersionTag() !== flags) setFlagsFromString(`--wasm-tiering-budget=${budget}`);
  return bytes;
}
