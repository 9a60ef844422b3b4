import { builtinModules } from 'node:module';

// Reads names from code in any C-like or scripting language, by their shape alone. A name that is misread only makes a
// weaker suggestion, since every pattern is tested against the files before it is offered.

const CODE =
  /\.([cm]?[jt]sx?|vue|svelte|astro|py|rb|erb|haml|php|go|rs|java|kt|swift|cs|c|cc|cpp|h|hpp|exs?|dart|scala)$/;
/** Tests, translations, docs and built files: a pattern in these would protect no behaviour, or soon be outdated. */
const UNSUITED =
  /(^|\/)(__tests__|__mocks__|tests?|spec|e2e|fixtures|locales?|docs?|dist|build|vendor|generated)\/|[._](test|spec|stories|min|gen|generated|d)\./;

/** What languages and their best-known libraries offer, beyond this Node's own globals. Nobody's customisation. */
const BUILT_IN = new RegExp(
  `^(${[
    'use(State|Effect|LayoutEffect|Memo|Callback|Ref|Context|Reducer|Id|Transition|ActionState|Router|Pathname|Params|SearchParams)',
    '(create|forward)(Ref|Context|Portal|Element)|on(Mount|Mounted|Destroy|Unmounted)|define(Props|Emits|Expose)|nextTick',
    '(request|cancel)(AnimationFrame|IdleCallback)|(add|remove)EventListener|getComputedStyle|matchMedia',
    '(Resize|Mutation|Intersection)Observer|FileReader|XMLHttpRequest|DOMParser|HTML\\w*Element',
    '(array|str|preg|json|file|mb|is|in|to|attr)_\\w+|\\w+(Error|Exception)|(Array|Linked|Hash)(List|Map|Set)',
  ].join('|')})$`,
);

const NAME = '[A-Za-z_$][\\w$]*';
const DECLARATIONS = [
  `\\b(?:function\\*?|class|struct|object|module|def|fn|fun|func(?: \\([^)]*\\))?|const|let|var|val)\\s+(${NAME})`,
  // A method in Java or C#, and a function in C.
  `^[ \\t]*(?:public|private|protected|internal|static|void)\\b[^=(;\\n]*?\\b(${NAME})\\(`,
].map((source) => new RegExp(source, 'gm'));

/** `import ... from '...'` over any number of lines, and a one-line import in other languages. */
const IMPORT =
  /^[ \t]*(?:import|export)\s+([\w$*\s,]*(?:\{[^}]*\})?)\s*from\s*['"]([^'"\n]+)['"]|^[ \t]*(?:import|use|using|from \S+ import|#include)\s.*/gm;

export function isGuardable(path: string): boolean {
  return CODE.test(path) && !UNSUITED.test(path);
}

export function isCode(path: string): boolean {
  return CODE.test(path);
}

export function listWords(text: string): string[] {
  return text.match(/[A-Za-z_$][\w$]*/g) ?? [];
}

/** Whether a developer chose this name for one thing: it has several words, or is a long one with a capital. */
export function isDistinctive(name: string): boolean {
  const hasShape = /[a-z\d][A-Z]|[A-Za-z\d]_[A-Za-z]|^[A-Z]+[a-z]{4}/.test(name);
  return hasShape && name.length >= 6 && name.length <= 60 && !(name in globalThis) && !BUILT_IN.test(name);
}

export function isNodeModule(module: string): boolean {
  return module.startsWith('node:') || builtinModules.includes(module);
}

export function listDeclared(code: string): string[] {
  return DECLARATIONS.flatMap((shape) => Array.from(code.matchAll(shape), (match) => match[1] as string));
}

/** Each name that a script imports, with the module that it comes from. */
export function listImported(code: string): Map<string, string> {
  const imported = new Map<string, string>();
  for (const [, names, module] of code.matchAll(IMPORT)) {
    if (!names || !module) continue;
    for (const name of listWords(names)) imported.set(name, module);
  }
  return imported;
}

/** A name where it is used. */
export interface Use {
  name: string;
  /** `name(` for a call, `<Name` for a tag, and otherwise the name alone. */
  pattern: string;
  /** True after a dot, where the name may be a method of anything. */
  isMember: boolean;
}

/** The distinctive names in `code`. Imports are passed over, because a careless merge keeps one and loses its use. */
export function listUses(code: string): Use[] {
  const matches = code.replace(IMPORT, '').matchAll(/((?<![\w$])<|\.|->|::)?([A-Za-z_$][\w$]*)(\()?/g);
  return Array.from(matches).flatMap(([, before, name = '', call = '']) => {
    if (!isDistinctive(name)) return [];
    return { name, pattern: before === '<' ? `<${name}` : name + call, isMember: Boolean(before) && before !== '<' };
  });
}
