// Bundles the CLI and the library into dist/. `--no-types` skips the declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// Small packages are devDependencies, and are bundled. Large ones stay outside, and load on need. valibot is a
// dependency for its types alone, and tree-sitter for its WebAssembly files.
const BUNDLED = ['valibot', '@vscode/tree-sitter-wasm'];

// cosmiconfig's default loaders ask for these. forkline uses its own loaders, so they are never needed.
const NEVER_LOADED = ['typescript', 'js-yaml', 'parse-json', 'import-fresh'];

// Kotlin's grammar is one file in a package of 47 MB, so it is copied.
const KOTLIN_GRAMMAR = fileURLToPath(
  import.meta.resolve('@tree-sitter-grammars/tree-sitter-kotlin/tree-sitter-kotlin.wasm'),
);

function describeBundle(bundled, define) {
  const outside = [...Object.keys(dependencies), ...NEVER_LOADED].filter((name) => !bundled.includes(name));
  return {
    platform: 'node',
    transform: { target: 'node20.19', define },
    resolve: { mainFields: ['module', 'main'] },
    external: (id) => outside.some((name) => id === name || id.startsWith(`${name}/`)),
    // tree-sitter's runtime has an `eval` for a feature that no grammar uses.
    checks: { eval: false, ineffectiveDynamicImport: false },
  };
}

/** The CLI is built as CommonJS, which Node starts much sooner than ES modules. */
async function buildCli() {
  const { output } = await build({
    ...describeBundle([...BUNDLED, 'yaml', 'cosmiconfig'], { BUILT_KOTLIN_GRAMMAR: '"../kotlin.wasm"' }),
    input: { cli: 'src/cli/bin.ts' },
    output: {
      format: 'cjs',
      dir: 'dist',
      chunkFileNames: 'chunks/[name]-[hash].js',
      dynamicImportInCjs: false,
      strict: true,
      comments: false,
    },
  });
  chmodSync('dist/cli.js', 0o755);
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
  return output.flatMap((chunk) => chunk.moduleIds);
}

async function buildLibrary() {
  await build({
    ...describeBundle(BUNDLED, { __filename: 'import.meta.filename', BUILT_KOTLIN_GRAMMAR: '"../../kotlin.wasm"' }),
    input: { index: 'src/index.ts', 'isomorphic/index': 'src/isomorphic/index.ts' },
    output: { format: 'esm', dir: 'dist/lib', chunkFileNames: 'chunks/[name]-[hash].js', comments: false },
  });
  writeFileSync('dist/lib/package.json', '{ "type": "module" }\n');
}

function writeLicences(modules) {
  const folders = new Set(
    modules.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file.replaceAll('\\', '/'))?.[0] ?? []),
  );
  const sections = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8').trim() : ''}\n`;
  });
  writeFileSync('dist/THIRD-PARTY-LICENCES.txt', sections.join('\n----\n\n'));
}

rmSync('dist', { recursive: true, force: true });
const [modules] = await Promise.all([buildCli(), buildLibrary()]);
copyFileSync(KOTLIN_GRAMMAR, 'dist/kotlin.wasm');
writeLicences([...modules, KOTLIN_GRAMMAR]);
if (!process.argv.includes('--no-types')) {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
}
