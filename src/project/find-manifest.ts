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
  return searchCommit(repo, commit, await findNamedManifest(repo, options));
}

/** As `findCommitManifest`, but parsed. */
export async function loadCommitManifest(
  repo: Repository,
  commit: string,
  options: CommonOptions,
): Promise<LoadedManifest | undefined> {
  const named = await findNamedManifest(repo, options);
  const source = await searchCommit(repo, commit, named);
  return source && parseSource(repo, source, named);
}

/** The manifest that governs a merge into `commit`. One that was never committed stands in when the commit has none. */
export async function loadGoverningManifest(
  repo: Repository,
  commit: string,
  options: CommonOptions,
): Promise<(LoadedManifest & { untracked: boolean }) | undefined> {
  const named = await findNamedManifest(repo, options);
  const committed = await searchCommit(repo, commit, named);
  const source = committed ?? (await searchUntracked(repo, named));
  if (source) return { ...(await parseSource(repo, source, named)), untracked: !committed };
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
  const source =
    named && isAbsolute(named) ? await readOutside(repo, named) : await searchDisk(repo.root, listPlaces(named));
  if (source) return parseSource(repo, source, named);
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

async function searchCommit(repo: Repository, commit: string, named?: string): Promise<ManifestSource | undefined> {
  const read: ReadFile = (path) => repo.objects.readFile(commit, path);
  return named ? readNamedManifest(repo, named, read) : (await findManifests(read))[0];
}

/** During a merge, a manifest that is in the index but not in the fork's commit came from upstream, and does not count. */
async function searchUntracked(repo: Repository, named?: string): Promise<ManifestSource | undefined> {
  if (repo.bare) return undefined;
  const present = listPlaces(named).filter(
    (place) => place !== 'package.json' && statIfPresent(join(repo.root, place)),
  );
  if (present.length === 0) return undefined;
  const tracked = await repo.git.fields([
    'ls-files',
    '-z',
    '--',
    ...present.map((place) => `:(literal,icase)${place}`),
  ]);
  const isTracked = (place: string): boolean => tracked.some((path) => path.toLowerCase() === place.toLowerCase());
  return searchDisk(
    repo.root,
    present.filter((place) => !isTracked(place)),
  );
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
