// A quick reading of a module's imports and exports, which picks the files worth parsing. It never decides alone.

// A pattern that starts with its word is found much sooner than one that starts at every line.
const EXPORT =
  /export(?<=(?:^|;)[ \t]*export)\s+(?:(default)\b|(?:type\s+|const\s+|let\s+|var\s+)?[{[]([^}\]]{0,20000})|\*\s*as\s+([\w$]+)|(\*[^;\n]*)|(?:(?:declare|async|abstract|const|let|var|function|class|enum|interface|type|namespace)\b[\s*]*)+([\w$]+))/gm;
const STAR_EXPORT = /^[ \t]*export\s+(?:type\s+)?\*\s*from\s*['"]([^'"\n]+)['"]/gm;
const IMPORT = /\b(?:(?:import|export)\b([^;'"`()=]{0,5000}?)\bfrom|import|require)\s*\(?\s*['"]([^'"\n]+)['"]/g;

function listWords(text: string): string[] {
  return text.replace(/\/\/.*|\/\*.*?\*\//g, '').match(/[\w$]+/g) ?? [];
}

/** Exported names. Each `export *` is there as its own text, so that losing one shows. */
export function guessExports(text: string): Set<string> {
  const names = new Set<string>();
  for (const [, byDefault, list, namespace, star, declared] of text.matchAll(EXPORT)) {
    const listed = list
      ?.replace(/\/\/.*/g, '')
      .split(',')
      .flatMap((item) => listWords(item.split('=')[0] ?? '').at(-1) ?? []);
    for (const name of listed ?? [byDefault ?? namespace ?? star ?? declared ?? '']) names.add(name);
  }
  return names;
}

export function guessLostExports(before: string, after: string): string[] {
  const statements = new Set(after.match(EXPORT));
  if ((before.match(EXPORT) ?? []).every((statement) => statements.has(statement))) return [];
  const kept = guessExports(after);
  return [...guessExports(before)].filter((name) => !kept.has(name));
}

export function listStarExports(text: string): string[] {
  return Array.from(text.matchAll(STAR_EXPORT), (match) => match[1] ?? '');
}

/** Each import's specifier, with every word before its `from`. */
export function guessImports(text: string): { specifier: string; words: string[] }[] {
  return Array.from(text.matchAll(IMPORT), ([, clause = '', specifier = '']) => ({
    specifier,
    words: listWords(clause),
  }));
}
