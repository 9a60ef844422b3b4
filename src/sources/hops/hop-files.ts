import { findSubtree } from '../../plan/folder-trees.js';
import { ForklineError } from '../../system/errors.js';
import { readFolder } from '../../system/git/read-folder.js';
import type { Repository } from '../../system/git/repository.js';
import { type Entry, isRegularFile } from '../../system/git/trees.js';
import { decodeLatin1Path, folderOf } from '../../system/text/path-bytes.js';
import { HOP_FOLDERS, isHopFileName, isInHopFolder } from './folders.js';
import { describeBadHop, type HopFile, parseHopFile } from './parse-hop.js';
import { HOP_LIMITS } from './schema.js';
import type { HopStep } from './types.js';

export interface FoundHop extends HopFile {
  /** The commit that it was read from. */
  source: string;
}

export interface TemplateFile extends Entry {
  content: Buffer;
}

/** What is directly in one folder of a commit. `folder` ends in `/`. */
async function listFolder(repo: Repository, commit: string, folder: string): Promise<Entry[]> {
  const tree = await findSubtree(repo, commit, folder.slice(0, -1));
  const entries = tree ? await readFolder(repo, tree) : [];
  return entries.map(({ name, mode, oid }) => ({ path: folder + decodeLatin1Path(name), mode, oid }));
}

/** Reads one of upstream's files, without transforms. Returns undefined for a symlink or a submodule. */
export async function readTemplateFile(
  repo: Repository,
  commit: string | undefined,
  path: string,
): Promise<TemplateFile | undefined> {
  const entry = commit && (await listFolder(repo, commit, folderOf(path))).find((one) => one.path === path);
  return entry && isRegularFile(entry) ? { ...entry, content: await repo.objects.readBlob(entry.oid) } : undefined;
}

/** What `fromTemplate` may mean, likeliest first. */
export function listSourcePaths(hopFile: string, fromTemplate: string): string[] {
  return [fromTemplate, folderOf(hopFile) + fromTemplate];
}

/**
 * Reads the file that `fromTemplate` names. A file in the hop folder is looked for first in the hop's own commit, and
 * any other first in the release that the hop leads to.
 */
export async function readSource(
  repo: Repository,
  { file, commits }: Pick<HopStep, 'file' | 'commits'>,
  fromTemplate: string,
): Promise<TemplateFile | undefined> {
  for (const path of listSourcePaths(file, fromTemplate)) {
    const beside = isInHopFolder(path);
    for (const commit of beside ? [commits.source, commits.to] : [commits.to, commits.target, commits.source]) {
      const found = await readTemplateFile(repo, commit, path);
      if (found) return found;
    }
  }
  return undefined;
}

/** Reads the hops in these commits. If two cover the same versions, the one from the earlier commit or folder wins. */
export async function readHops(
  repo: Repository,
  sources: string[],
): Promise<{ hops: FoundHop[]; broken: ForklineError[] }> {
  const hops = new Map<string, FoundHop>();
  const broken: ForklineError[] = [];
  for (const [source, folder] of sources.flatMap((commit) => HOP_FOLDERS.map((name) => [commit, name] as const))) {
    const entries = (await listFolder(repo, source, `${folder}/`)).filter(
      (entry) => isRegularFile(entry) && isHopFileName(entry.path),
    );
    if (entries.length > HOP_LIMITS.hops) {
      broken.push(describeBadHop(folder, `it has more than ${HOP_LIMITS.hops} hops.`));
      continue;
    }
    const contents = await Promise.all(entries.map((entry) => repo.objects.readBlob(entry.oid)));
    for (const [i, { path }] of entries.entries()) {
      try {
        const hop = await parseHopFile(path, contents[i] as Buffer);
        if (!hop) continue;
        const twin = hops.get(`${hop.from} ${hop.to}`);
        if (!twin) hops.set(`${hop.from} ${hop.to}`, { ...hop, source });
        else if (twin.source === source && folderOf(twin.file) === folderOf(path)) throw describeTwins(hop, twin);
      } catch (error) {
        if (!(error instanceof ForklineError)) throw error;
        broken.push(error);
      }
    }
  }
  return { hops: [...hops.values()], broken };
}

export function describeTwins(hop: HopFile, twin: HopFile): ForklineError {
  return describeBadHop(hop.file, `${twin.file} leads from ${hop.from} to ${hop.to} too.`);
}
