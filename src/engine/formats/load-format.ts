import type { Language } from './code/language.js';
import type { Format } from './format.js';

export const SCRIPT_FILE = /\.([cm]?[jt]s|[jt]sx|vue|svelte)$/i;

const loadScript = (grammar: 'javascript' | 'typescript' | 'tsx') => async (): Promise<Format> =>
  (await import('./code/javascript.js')).loadJavaScript(grammar);

const loadCode = (read: () => Promise<Language>) => async (): Promise<Format> =>
  (await import('./code/language.js')).loadLanguage(await read());

/** Each parser is loaded only when a file needs it. */
const LOADERS = {
  json: async (name) => (await import('./json.js')).describeJson(name),
  yaml: async () => (await import('./yaml.js')).YAML,
  toml: async () => (await import('./toml.js')).TOML,
  markdown: async () => (await import('./markdown.js')).MARKDOWN,
  typescript: loadScript('typescript'),
  tsx: loadScript('tsx'),
  javascript: loadScript('javascript'),
  component: async (name) => (await import('./code/component.js')).loadComponent(name),
  html: async () => (await import('./markup/html.js')).HTML,
  xml: async () => (await import('./markup/xml.js')).XML,
  php: loadCode(async () => (await import('./code/languages/php.js')).PHP),
  python: loadCode(async () => (await import('./code/languages/python.js')).PYTHON),
  css: loadCode(async () => (await import('./code/languages/css.js')).CSS),
  scss: async () => (await import('./scss.js')).SCSS,
  go: loadCode(async () => (await import('./code/languages/go.js')).GO),
  rust: loadCode(async () => (await import('./code/languages/rust.js')).RUST),
  java: loadCode(async () => (await import('./code/languages/java.js')).JAVA),
  kotlin: loadCode(async () => (await import('./code/languages/kotlin.js')).KOTLIN),
  ruby: loadCode(async () => (await import('./code/languages/ruby.js')).RUBY),
  c: loadCode(async () => (await import('./code/languages/c.js')).C),
  shell: loadCode(async () => (await import('./code/languages/shell.js')).SHELL),
  cSharp: loadCode(async () => (await import('./code/languages/c-sharp.js')).C_SHARP),
  env: async () => (await import('./env.js')).ENV,
  ignore: async () => (await import('./ignore.js')).IGNORE,
  requirements: async () => (await import('./requirements.js')).REQUIREMENTS,
  goMod: async () => (await import('./go-modules.js')).GO_MOD,
  goSum: async () => (await import('./go-modules.js')).GO_SUM,
  properties: async () => (await import('./settings.js')).PROPERTIES,
  ini: async () => (await import('./settings.js')).INI,
} satisfies Record<string, (name: string) => Promise<Format>>;

type FormatName = keyof typeof LOADERS;

/** By lower-case base name; the first match wins. */
const NAMES: [RegExp, FormatName | undefined][] = [
  [/\.(jsonc?|webmanifest|code-workspace|arb)$|^\.(babel|eslint|prettier|swc|jshint|stylelint)rc$/, 'json'],
  [/\.ya?ml(\.(example|sample|template|dist))?$/, 'yaml'],
  [/\.toml$/, 'toml'],
  [/\.(md|markdown|mdx)$/, 'markdown'],
  [/\.[cm]?ts$/, 'typescript'],
  [/\.tsx$/, 'tsx'],
  [/\.([cm]?js|jsx)$/, 'javascript'],
  [/\.(vue|svelte)$/, 'component'],
  [/\.blade\.php$/, undefined],
  [/\.php$/, 'php'],
  [/\.pyi?$/, 'python'],
  [/\.css$/, 'css'],
  [/\.scss$/, 'scss'],
  [/\.go$/, 'go'],
  [/\.rs$/, 'rust'],
  [/\.java$/, 'java'],
  [/\.kts?$/, 'kotlin'],
  [/\.cs$/, 'cSharp'],
  [/\.(rb|rake|gemspec)$|^(gem|rake)file$/, 'ruby'],
  [/\.([ch]|cc|hh|[ch]pp|[ch]xx)$/, 'c'],
  [/\.(sh|bash)$/, 'shell'],
  [/^\.env(\.|$)|\.env(\.(example|sample|template|dist))?$|^env\.(example|sample|template)$/, 'env'],
  [/^\.[\w-]*ignore$|\.(git|docker)ignore$/, 'ignore'],
  [/^requirements([-_.][\w.-]+)?\.(txt|in)$/, 'requirements'],
  [/\.html?$/, 'html'],
  [/\.(xml|(cs|vb|fs)proj|props|targets|resx|xaml)$/, 'xml'],
  [/^go\.(mod|work)$/, 'goMod'],
  [/^go(\.work)?\.sum$/, 'goSum'],
  [/\.properties$/, 'properties'],
  [/\.ini$|^setup\.cfg$|^\.(editorconfig|flake8|coveragerc|pylintrc|gitmodules)$/, 'ini'],
];

/** The format of a file, or undefined for plain text. */
export async function loadFormat(path: string): Promise<Format | undefined> {
  const format = findFormatName(path);
  return format && LOADERS[format](readBaseName(path));
}

export function findFormatName(path: string): FormatName | undefined {
  const name = readBaseName(path);
  return NAMES.find(([pattern]) => pattern.test(name))?.[1];
}

function readBaseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1).toLowerCase();
}
