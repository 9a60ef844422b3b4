import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import treeSitter, { type Parser } from '@vscode/tree-sitter-wasm';

export type Grammar =
  | 'javascript'
  | 'typescript'
  | 'tsx'
  | 'php'
  | 'python'
  | 'css'
  | 'go'
  | 'rust'
  | 'java'
  | 'kotlin'
  | 'c-sharp'
  | 'ruby'
  | 'cpp'
  | 'bash';

/** The build copies Kotlin's grammar out of its large package, and sets this to the copy's path from a chunk. */
declare const BUILT_KOTLIN_GRAMMAR: string | undefined;

let runtimeStarted: Promise<void> | undefined;
let previousLoad: Promise<unknown> = Promise.resolve();

/** Loads tree-sitter's parser for a grammar, and tree-sitter itself the first time. */
export function loadParser(grammar: Grammar): Promise<Parser> {
  // tree-sitter links all grammars into one memory and fails if two load at once, so each waits for the one before.
  const loading = previousLoad.then(async () => {
    runtimeStarted ??= startRuntime();
    await runtimeStarted;
    const language = await treeSitter.Language.load(
      grammar === 'kotlin' ? readKotlinGrammar() : readWasm(`tree-sitter-${grammar}`),
    );
    return new treeSitter.Parser().setLanguage(language);
  });
  previousLoad = loading.catch(() => undefined);
  return loading;
}

/** The runtime is given its own bytes, because once it is bundled it cannot find its file. */
function startRuntime(): Promise<void> {
  const options = { wasmBinary: readWasm('tree-sitter'), locateFile: (file: string): string => file };
  return treeSitter.Parser.init(options);
}

function readWasm(name: string): Buffer {
  return readModuleFile(`@vscode/tree-sitter-wasm/wasm/${name}.wasm`);
}

function readKotlinGrammar(): Buffer {
  const inPackage = '@tree-sitter-grammars/tree-sitter-kotlin/tree-sitter-kotlin.wasm';
  return readModuleFile(typeof BUILT_KOTLIN_GRAMMAR === 'string' ? BUILT_KOTLIN_GRAMMAR : inPackage);
}

function readModuleFile(specifier: string): Buffer {
  return readFileSync(createRequire(import.meta.url).resolve(specifier));
}
