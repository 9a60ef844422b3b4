import { isOwnFile, isProtectedFile } from '../../project/manifest/own-files.js';
import type { Transforms } from '../../project/manifest/sections/template.js';
import type { Repository } from '../../system/git/repository.js';
import { type Entry, isRegularFile, listTree } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';
import { compileTransforms, decodeEditable, listRenames } from './transformer.js';

export interface SortedTransforms {
  /** The transforms that match something. */
  matching: Transforms;
  /** A warning for each of the others. */
  notices: Notice[];
}

const PATH_HINT = "Paths start at the top of upstream's repository; use **/ to match at any depth.";
const KEY_HINT =
  'Write a key as a.b, and an item as list[value] or list[name=value]. The file must be JSON, YAML or TOML.';

/** Tries each transform by itself on upstream's `commits`. One that matches nothing is usually misspelt. */
export async function sortTransforms(
  repo: Repository,
  transforms: Transforms,
  commits: string[],
): Promise<SortedTransforms> {
  const entries = (await Promise.all(commits.map((commit) => listTree(repo, commit)))).flat();
  const { rename } = transforms;
  // An exclusion matches a path as upstream spells it or as the project does, like every other list of paths.
  const select = (paths: string[]): Entry[] => {
    const { excludes } = compileTransforms({ rename, exclude: paths });
    return entries.filter(({ path }) => excludes(path));
  };
  const matching = { rename: [], replace: [], stripKeys: {}, exclude: [] } as Required<Transforms>;
  const notices: Notice[] = [];
  const warn = (message: string, ...hints: string[]): void => {
    notices.push({ code: 'transform-unmatched', message, hints });
  };

  for (const one of listRenames(transforms)) {
    const renamer = compileTransforms({ rename: one });
    const isUsed =
      entries.some(({ path }) => renamer.path(path) !== path) ||
      (await hasText(repo, entries, (text, path) => renamer.text(text, path) !== text));
    if (isUsed) matching.rename = [...listRenames(matching), one];
    else warn(`The rename of "${one.from}" matches nothing in upstream's files.`);
  }
  for (const one of transforms.replace ?? []) {
    const files = one.paths ? select(one.paths) : entries;
    if (await hasText(repo, files, (text) => text.includes(one.from))) matching.replace.push(one);
    else warn(`The replacement of ${JSON.stringify(one.from)} matches nothing in upstream's files.`);
  }
  const unstripped = compileTransforms({ ...transforms, stripKeys: {} });
  for (const [glob, keys] of Object.entries(transforms.stripKeys ?? {})) {
    const files = select([glob]);
    for (const key of keys) {
      const stripper = compileTransforms({ ...transforms, stripKeys: { [glob]: [key] } });
      if (await hasText(repo, files, (text, path) => stripper.text(text, path) !== unstripped.text(text, path)))
        matching.stripKeys[glob] = [...(matching.stripKeys[glob] ?? []), key];
      else if (files.length === 0) warn(`${key} is not stripped, because upstream has no ${glob}.`, PATH_HINT);
      else warn(`${key} is not stripped from ${glob}: it is not there, or other keys refer to it.`, KEY_HINT);
    }
  }
  for (const glob of transforms.exclude ?? []) {
    if (select([glob]).length > 0 || (await wasEverThere(repo, { rename, exclude: [glob] }, commits)))
      matching.exclude.push(glob);
    else warn(`The exclusion "${glob}" matches none of upstream's files.`, PATH_HINT);
  }
  return { matching, notices };
}

async function hasText(
  repo: Repository,
  entries: Entry[],
  test: (text: string, path: string) => boolean,
): Promise<boolean> {
  // A project's name is usually in a top-level file, so those are read first.
  const files = entries.filter(isRegularFile).sort((a, b) => a.path.split('/').length - b.path.split('/').length);
  for (const { oid, path } of files) {
    // The template's manifest spells out every name and replacement, and never reaches a project.
    if (isOwnFile(path) || isProtectedFile(path)) continue;
    const decoded = decodeEditable(await repo.objects.readBlob(oid));
    if (decoded && test(decoded.text, path)) return true;
  }
  return false;
}

/** In an upgrade, an exclusion of files that upstream has since moved or deleted is no mistake. */
async function wasEverThere(repo: Repository, exclusion: Transforms, commits: string[]): Promise<boolean> {
  if (commits.length < 2) return false;
  const log = ['log', '-z', '--format=', '--name-only', '--no-renames', '--diff-filter=D', ...commits, '--'];
  return (await repo.git.fields(log)).some(compileTransforms(exclusion).excludes);
}
