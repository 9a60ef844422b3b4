import type { Migration } from '../../../project/database-files.js';

/** Django and Alembic order migrations by the parents that each one names, and not by their file names. */
export interface Links {
  id: string;
  parents: string[];
}

const QUOTED = /['"]([^'"\n]+)['"]/g;
const REVISION = /^revision\b[^=\n]*=\s*['"]([^'"\n]+)['"]/m;
const DOWN_REVISION = /^down_revision\b[^=\n]*=\s*(\([^)]*\)|\[[^\]]*\]|.*)/m;
const DEPENDENCIES = /^\s+dependencies\b[^=\n]*=\s*\[([^\]]*)\]/m;
const DEPENDENCY = /\(\s*['"]([\w.]+)['"]\s*,\s*['"](\w+)['"]/g;

export function readLinks({ folder, name }: Migration, text: string): Links | undefined {
  const code = text.replace(/#.*/g, '');
  const revision = REVISION.exec(code)?.[1];
  if (revision) {
    const parents = (DOWN_REVISION.exec(code)?.[1] ?? '').matchAll(QUOTED);
    return { id: revision, parents: Array.from(parents, ([, parent = '']) => parent) };
  }
  const list = DEPENDENCIES.exec(code)?.[1];
  if (list === undefined) return undefined;
  // A migration may depend on other apps too. An app's label is its folder's name, unless the app chose another.
  const dependencies = [...list.matchAll(DEPENDENCY)];
  const own = dependencies.filter(([, app]) => app === folder.split('/').at(-2));
  return { id: name, parents: (own.length > 0 ? own : dependencies).map(([, , parent = '']) => parent) };
}

/** True when some migration descends from both, as a merge migration does. */
export function areJoined(all: Links[], first: Links, second: Links): boolean {
  const listDescendants = ({ id }: Links): Set<string> => {
    const found = new Set([id]);
    for (const parent of found) for (const child of all) if (child.parents.includes(parent)) found.add(child.id);
    return found;
  };
  const afterFirst = listDescendants(first);
  return [...listDescendants(second)].some((id) => afterFirst.has(id));
}
