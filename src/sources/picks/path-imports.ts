// PHP, Python and Blade name what they use by its path, so no parser or resolver is needed to find the file.

interface PathImport {
  file: RegExp;
  /** Captures the name. */
  pattern: RegExp;
  /** How a message shows the name. Default: as it is. */
  describe?: (name: string) => string;
  /** The ends of the paths that the name can stand for. */
  toPaths: (name: string) => string[];
}

const BLADE = /\.blade\.php$/;
const BLADE_COMMENT = /\{\{--.*?--\}\}/gs;

/** `forms.text-input` is `forms/text-input.blade.php`, or a folder with that name. `layouts::app` names its own folder. */
function toViews(folder: string, name: string): string[] {
  const path = `views/${name.includes('::') ? '' : folder}${name.replace(/::|\./g, '/')}`;
  return [path, `${path}/index`, `${path}/${path.split('/').at(-1)}`].map((one) => `${one}.blade.php`);
}

/** `forms.text-input` is `Forms/TextInput.php`. Paths are compared without their case. */
function toClass(folder: string, name: string): string {
  return `${folder}/${name.replaceAll('.', '/').replaceAll('-', '')}.php`;
}

const PATH_IMPORTS: PathImport[] = [
  {
    file: /\.php$/,
    pattern: /^use\s+\\?(\w+(?:\\\w+)+)\s*(?:;|as\s)/gm,
    toPaths: (name) => [`${name.replaceAll('\\', '/')}.php`],
  },
  {
    file: /\.py$/,
    pattern: /^(?:from|import)\s+(\w+(?:\.\w+)+)/gm,
    toPaths: (name) => ['.py', '/__init__.py'].map((end) => name.replaceAll('.', '/') + end),
  },
  {
    file: BLADE,
    // `@includeIf` and `@includeFirst` allow for a view that is missing.
    pattern:
      /(?<!@)@(?:(?:include|extends|each|component)\s*\(|include(?:When|Unless)\s*\(.*?,)\s*['"]([\w.:/-]+)['"]/g,
    describe: (name) => `the view ${name}`,
    toPaths: (name) => toViews('', name).slice(0, 1),
  },
  {
    file: BLADE,
    pattern: /<x-([\w.:-]+)/g,
    describe: (name) => `<x-${name}>`,
    toPaths: (name) => [...toViews('components/', name), toClass('View/Components', name)],
  },
  {
    file: BLADE,
    pattern: /(?:<livewire:|(?<!@)@livewire\s*\(\s*['"])([\w.:-]+)/g,
    describe: (name) => `<livewire:${name}>`,
    toPaths: (name) => [...toViews('livewire/', name), ...toViews('components/', name), toClass('Livewire', name)],
  },
];

export function hasPathImports(path: string): boolean {
  return PATH_IMPORTS.some(({ file }) => file.test(path));
}

/** The files among `paths` that a file uses in its text `now`, and did not use `before`. */
export function findNewPathImports(
  importer: string,
  texts: { before: string; now: string },
  paths: string[],
): { what: string; path: string }[] {
  // Livewire marks a component's file with a lightning bolt, which is no part of its name.
  const normalise = (path: string): string => `/${path.toLowerCase().replace(/\u26a1\ufe0f?/g, '')}`;
  return PATH_IMPORTS.filter(({ file }) => file.test(importer)).flatMap(({ pattern, describe, toPaths }) => {
    const readNames = (text: string): Set<string> => {
      const code = BLADE.test(importer) ? text.replace(BLADE_COMMENT, '') : text;
      return new Set(Array.from(code.matchAll(pattern), (match) => match[1] as string));
    };
    const known = readNames(texts.before);
    const added = [...readNames(texts.now)].filter((name) => !known.has(name));
    return added.flatMap((name) =>
      [...new Set(toPaths(name))]
        // PSR-4 maps `App\` to `app/`.
        .flatMap((end) => paths.find((path) => normalise(path).endsWith(normalise(end))) ?? [])
        .map((path) => ({ what: describe?.(name) ?? name, path })),
    );
  });
}
