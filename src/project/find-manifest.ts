import { readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { refuse } from '../system/errors.js';
import { statIfPresent } from '../system/files/store.js';
import { readWorkFile } from '../system/files/work-tree.js';
import type { Repository } from '../system/git/repository.js';
import {
  findManifests,
  type LoadedManifest,
  type ManifestSource,
  parseFirstManifest,
  parseManifest,
  type ReadFile,
} from './manifest/load.js';
import { MANIFEST_FILES, withNamedFiles } from './manifest/own-files.js';
import { searchDisk } from './manifest/search-disk.js';
import { type Clone, describeMissingManifest, findNamedManifest, readRememberedManifest } from './named-manifest.js';
import type { CommonOptions } from './options.js';

/** The manifest that a commit holds, unparsed. A named one outside the repository serves every commit. */
export async function findCommitManifest(
  repo: Repository,
  commit: string,
  options: CommonOptions,
): Promise<ManifestSource | undefined> {
  return (await searchCommit(repo, commit, await findNamedManifest(repo, options)))[0];
}

/** As `findCommitManifest`, but parsed. */
export async function loadCommitManifest(
  repo: Repository,
  commit: string,
  options: CommonOptions,
): Promise<LoadedManifest | undefined> {
  const named = await findNamedManifest(repo, options);
  return parseSources(repo, await searchCommit(repo, commit, named), named);
}

/** The manifest that governs a merge into `commit`. One that was never committed stands in when the commit has none. */
export async function loadGoverningManifest(
  repo: Repository,
  commit: string,
  options: CommonOptions,
): Promise<(LoadedManifest & { untracked: boolean }) | undefined> {
  const named = await findNamedManifest(repo, options);
  const committed = await searchCommit(repo, commit, named);
  const untracked = committed.length === 0;
  const loaded = await parseSources(repo, untracked ? await searchUntracked(repo, named) : committed, named);
  if (loaded) return { ...loaded, untracked };
  if (named) throw describeMissingManifest(repo, named, commit);
  requireNoMisnamedManifest(repo);
  return undefined;
}

/** The manifest as it is on disk, committed or not. */
export async function loadWorkTreeManifest(
  repo: Repository,
  options: CommonOptions,
): Promise<LoadedManifest | undefined> {
  const named = await findNamedManifest(repo, options);
  const sources =
    named && isAbsolute(named) ? [await readOutside(repo, named)] : await searchWorkTree(repo, listPlaces(named));
  if (sources.length > 0) return parseSources(repo, sources, named);
  if (named) throw describeMissingManifest(repo, named);
  requireNoMisnamedManifest(repo);
  return undefined;
}

/** The bytes on disk of a project's `manifestFile`, which may lie outside the repository. */
export function readManifestFile(repo: Repository, file: string): Buffer | undefined {
  return isAbsolute(file) ? readWorkFile(dirname(file), basename(file)) : readWorkFile(repo.root, file);
}

/** A named manifest that is not in the repository. It must exist, or every rule would be dropped in silence. */
async function readOutside(repo: Clone, file: string): Promise<ManifestSource> {
  const source = statIfPresent(file) && (await searchDisk(dirname(file), [basename(file)]));
  if (!source) throw describeMissingManifest(repo, file);
  return { file, content: source.content };
}

/** From disk when it is outside the repository, and otherwise from the commit that `read` reads. */
export async function readNamedManifest(
  repo: Clone,
  named: string,
  read: ReadFile,
): Promise<ManifestSource | undefined> {
  return isAbsolute(named) ? readOutside(repo, named) : (await findManifests(read, [named]))[0];
}

function listPlaces(named: string | undefined): readonly string[] {
  return named ? [named] : MANIFEST_FILES;
}

async function searchCommit(repo: Repository, commit: string, named?: string): Promise<ManifestSource[]> {
  const read: ReadFile = (path) => repo.objects.readFile(commit, path);
  return named && isAbsolute(named) ? [await readOutside(repo, named)] : findManifests(read, listPlaces(named));
}

/** The manifest that governs on disk, and then any that it stands in front of. */
async function searchWorkTree({ root }: Repository, places: readonly string[]): Promise<ManifestSource[]> {
  const first = await searchDisk(root, places);
  if (!first) return [];
  const later = places.slice(places.indexOf(first.file) + 1);
  return [first, ...(await findManifests(async (path) => readWorkFile(root, path), later))];
}

/** During a merge, a manifest that is in the index but not in the fork's commit came from upstream, and does not count. */
async function searchUntracked(repo: Repository, named?: string): Promise<ManifestSource[]> {
  if (repo.bare) return [];
  const present = listPlaces(named).filter(
    (place) => place !== 'package.json' && statIfPresent(join(repo.root, place)),
  );
  if (present.length === 0) return [];
  const tracked = await repo.git.fields([
    'ls-files',
    '-z',
    '--',
    ...present.map((place) => `:(literal,icase)${place}`),
  ]);
  const isTracked = (place: string): boolean => tracked.some((path) => path.toLowerCase() === place.toLowerCase());
  return searchWorkTree(
    repo,
    present.filter((place) => !isTracked(place)),
  );
}

async function parseSources(
  repo: Clone,
  sources: ManifestSource[],
  named?: string,
): Promise<LoadedManifest | undefined> {
  return named && sources[0] ? parseSource(repo, sources[0], named) : parseFirstManifest(sources);
}

export async function parseSource(repo: Clone, source: ManifestSource, named?: string): Promise<LoadedManifest> {
  const manifest = await parseManifest(source);
  if (!named) return { file: source.file, manifest };
  // The hooks' manifest stays protected while one command runs under another.
  const files = [named, readRememberedManifest(repo) ?? named];
  return { file: source.file, manifest: withNamedFiles(manifest, files), named: true };
}

/** git's names have a case, even where the disk ignores it. Passing over `Forkline.json` would drop every rule in silence. */
function requireNoMisnamedManifest(repo: Repository): void {
  const inConfig = statIfPresent(join(repo.root, '.config'))?.isDirectory()
    ? readdirSync(join(repo.root, '.config'))
    : [];
  for (const name of [...readdirSync(repo.root), ...inConfig.map((name) => `.config/${name}`)]) {
    const meant = MANIFEST_FILES.find((file) => file !== 'package.json' && file.toLowerCase() === name.toLowerCase());
    if (meant && meant !== name)
      throw refuse('bad-manifest', `${name}: a manifest must be called ${meant}.`, `git mv ${name} ${meant}`);
  }
}
