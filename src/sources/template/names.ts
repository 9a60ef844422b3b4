import { type Node, type ParseError, parseTree } from 'jsonc-parser';
import { PROJECT_NAME } from '../../project/manifest/sections/template.js';
import type { Repository } from '../../system/git/repository.js';
import { type Entry, isRegularFile } from '../../system/git/trees.js';
import { decodeText } from '../../system/text/decode.js';

function parseJsonTree(text: string): Node | undefined {
  const errors: ParseError[] = [];
  try {
    const root = parseTree(text, errors, { allowTrailingComma: true });
    return errors.length === 0 ? root : undefined;
  } catch {
    // The parser recurses, and nesting can be deeper than the stack.
    return undefined;
  }
}

function readJsonName(text: string): string | undefined {
  const property = parseJsonTree(text)?.children?.find(({ children }) => children?.[0]?.value === 'name');
  const value: unknown = property?.children?.[1]?.value;
  return typeof value === 'string' ? value : undefined;
}

const readTomlName = (text: string): string | undefined => /^name\s*=\s*["']([^"'\n]+)/m.exec(text)?.[1];

const DECLARATIONS = new Map<string, (text: string) => string | undefined>([
  ['package.json', readJsonName],
  ['composer.json', readJsonName],
  ['pyproject.toml', readTomlName],
  ['Cargo.toml', readTomlName],
  ['go.mod', (text) => /^module\s+\S*?([^\s/]+)\s*$/m.exec(text)?.[1]],
]);

/** What a project's own files call it. `@acme/starter` gives `starter`, then `acme`. */
export async function listDeclaredNames(repo: Repository, entries: Entry[]): Promise<string[]> {
  const sources = entries.filter((entry) => DECLARATIONS.has(entry.path) && isRegularFile(entry));
  const declared = await Promise.all(
    sources.map(async ({ path, oid }) => {
      const name = DECLARATIONS.get(path)?.(decodeText(await repo.objects.readBlob(oid))?.text ?? '');
      return name?.replace(/^@/, '').split('/').reverse() ?? [];
    }),
  );
  const solutions = entries.flatMap(({ path }) => /([^/]+)\.(slnx?|csproj)$/.exec(path)?.[1] ?? []);
  return keepValidNames([...declared.flat(), ...solutions.sort((a, b) => a.length - b.length).slice(0, 2)]);
}

/** The last part of a URL or a path, without `.git`. */
export function nameFromLocation(location: string): string {
  return /([^/\\:]*?)(\.git)?[/\\]*$/.exec(location)?.[1] ?? '';
}

export function keepValidNames(names: (string | undefined)[]): string[] {
  return [...new Set(names.filter((name): name is string => PROJECT_NAME.test(name ?? '')))];
}
