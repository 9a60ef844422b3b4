// A project may have a file in another form than its transforms give: a search and replace renamed its links too, or it
// still has the YAML keys that the manifest strips, as every project made before those could be stripped does. That
// would count as the user's edit, and conflict with upstream's. So both of upstream's sides take the project's form.
import type { Transforms } from '../../project/manifest/sections/template.js';
import { readText } from '../../system/git/read-text.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, type Entry, isRegularFile, listTree } from '../../system/git/trees.js';
import { editTree, type TreeEdit } from '../../system/git/write-tree.js';
import type { Notice } from '../../system/notice.js';
import { encodeText } from '../../system/text/decode.js';
import { listSome } from '../../system/text/words.js';
import type { SidesRequest } from '../sides.js';
import { sortTransforms } from './idle-transforms.js';
import { findLinks, replaceLinks } from './links.js';
import { compileTransforms, decodeEditable, listRenames, type Transformer } from './transformer.js';

interface Sides {
  base: string;
  theirs: string;
}

/** The fork's version of each file of the base that it changed, by its path in the base. */
type OwnFiles = Map<string, { base: Entry; ours: Entry }>;

/** `readSides` gives upstream's two trees after the transforms that it is given. The notices name idle transforms. */
export async function fitSidesToFork(
  repo: Repository,
  transforms: Transforms,
  { base, ours, target }: SidesRequest,
  readSides: (transforms: Transforms) => Promise<Sides>,
): Promise<Sides & { notices: Notice[] }> {
  let sides = await readSides(transforms);
  const { notices } = await sortTransforms(repo, transforms, [target, base.commit]);
  const jsonOnly = keepJsonKeysOnly(transforms);
  if (jsonOnly) {
    const unstripped = await readSides(jsonOnly);
    const kept = await findUnstrippedFiles(repo, sides.base, unstripped.base, ours);
    if (kept.length > 0) {
      sides = await takeFiles(repo, sides, unstripped, kept);
      notices.push(noticeUnstripped(kept));
    }
  }
  if (listRenames(transforms).length > 0)
    sides = await renameLikeFork(
      repo,
      sides,
      await readOwnFiles(repo, sides.base, ours),
      compileTransforms(transforms),
    );
  return { ...sides, notices };
}

async function readOwnFiles(repo: Repository, base: string, ours: string): Promise<OwnFiles> {
  const own: OwnFiles = new Map();
  for (const { from, to } of await diffTrees(repo, base, ours, { renames: true })) {
    if (from && to && isRegularFile(from) && isRegularFile(to)) own.set(from.path, { base: from, ours: to });
  }
  return own;
}

/** The transforms without the stripping of YAML, TOML and list items. Undefined when they have none. */
function keepJsonKeysOnly(transforms: Transforms): Transforms | undefined {
  const all = Object.entries(transforms.stripKeys ?? {});
  const isJsonKey = (glob: string, key: string): boolean => !/\b(ya?ml|toml)\b/i.test(glob) && !key.includes('[');
  if (all.every(([glob, keys]) => keys.every((key) => isJsonKey(glob, key)))) return undefined;
  const json = all.map(([glob, keys]) => [glob, keys.filter((key) => isJsonKey(glob, key))]);
  return { ...transforms, stripKeys: Object.fromEntries(json) };
}

/** The files of the base in which the fork still has most of the lines that are to be stripped. */
async function findUnstrippedFiles(
  repo: Repository,
  base: string,
  unstripped: string,
  fork: string,
): Promise<string[]> {
  const own = await readOwnFiles(repo, base, fork);
  const readLines = async (entry: Entry | undefined): Promise<Set<string>> =>
    new Set((await readText(repo, entry)).split('\n').map((line) => line.trim().replace(/,$/, '')));
  const paths: string[] = [];
  for (const { to } of await diffTrees(repo, base, unstripped)) {
    const file = to && own.get(to.path);
    if (!to || !file) continue;
    const [all, left, ours] = await Promise.all([readLines(to), readLines(file.base), readLines(file.ours)]);
    const stripped = [...all].filter((line) => !left.has(line));
    if (stripped.filter((line) => ours.has(line)).length * 2 > stripped.length) paths.push(to.path);
  }
  return paths;
}

/** `sides`, with these files as `source` has them. */
async function takeFiles(repo: Repository, sides: Sides, source: Sides, paths: string[]): Promise<Sides> {
  const take = async (side: keyof Sides): Promise<string> => {
    const files = (await listTree(repo, source[side])).filter(({ path }) => paths.includes(path));
    return editTree(repo, sides[side], files);
  };
  return { base: await take('base'), theirs: await take('theirs') };
}

function noticeUnstripped(paths: string[]): Notice {
  return {
    code: 'keys-not-stripped',
    message: `You still have what transforms.stripKeys names in ${listSome(paths)}, so upstream's changes to it are merged.`,
    hints: ['Delete those keys, and they stay out. To keep them, take them off stripKeys.'],
  };
}

/** Renames each link of the base that the fork's file has renamed. Links that upstream adds stay as they are. */
async function renameLikeFork(repo: Repository, sides: Sides, own: OwnFiles, transformer: Transformer): Promise<Sides> {
  const readLinks = async (entry: Entry): Promise<string[]> =>
    findLinks(decodeEditable(await repo.objects.readBlob(entry.oid))?.text ?? '').map(({ text }) => text);
  const renamed = new Map<string, Map<string, string>>();
  const inspect = async ({ base, ours }: { base: Entry; ours: Entry }): Promise<void> => {
    const named = (await readLinks(base))
      .map((link) => [link, transformer.renameLinks(link, base.path)] as const)
      .filter(([link, result]) => link !== result);
    const present = named.length > 0 ? await readLinks(ours) : [];
    const followed = named.filter(([, result]) => present.includes(result));
    if (followed.length > 0) renamed.set(base.path, new Map(followed));
  };
  await Promise.all([...own.values()].map(inspect));
  if (renamed.size === 0) return sides;

  const rewrite = async (tree: string, movedFrom: Map<string, string>): Promise<string> => {
    const edits: TreeEdit[] = [];
    for (const { path, mode, oid } of (await listTree(repo, tree)).filter(isRegularFile)) {
      const links = renamed.get(movedFrom.get(path) ?? path);
      const decoded = links && decodeEditable(await repo.objects.readBlob(oid));
      if (!links || !decoded) continue;
      const text = replaceLinks(decoded.text, (link) => links.get(link) ?? link);
      edits.push({ path, mode, content: encodeText({ ...decoded, text }) });
    }
    return editTree(repo, tree, edits);
  };
  const changes = await diffTrees(repo, sides.base, sides.theirs, { renames: true });
  const movedFrom = new Map(changes.flatMap(({ from, to }) => (from && to ? [[to.path, from.path] as const] : [])));
  return { base: await rewrite(sides.base, new Map()), theirs: await rewrite(sides.theirs, movedFrom) };
}
