import { isAbsolute } from 'node:path';
import { refuse } from '../system/errors.js';
import { readWorkFile } from '../system/files/work-tree.js';
import { readCurrentBranch, resolveCommit } from '../system/git/history.js';
import { openRepository, type Repository } from '../system/git/repository.js';
import type { Notice, Progress } from '../system/notice.js';
import { loadGoverningManifest, loadWorkTreeManifest } from './find-manifest.js';
import { findFurtherTemplate, normaliseFolder } from './folder.js';
import type { LoadedManifest } from './manifest/load.js';
import { STATE_FILE } from './manifest/own-files.js';
import { readPackageKey } from './manifest/package-key.js';
import { RuleSet } from './manifest/rule-set.js';
import type { Manifest } from './manifest/schema.js';
import { parseState, type State } from './manifest/state.js';
import { type CommonOptions, resolveFolder } from './options.js';

/** A fork's repository, with the manifest that governs it and every override applied. */
export interface Project {
  repo: Repository;
  manifest: Manifest;
  /** A git path, or an absolute one outside the repository. Missing when there is no manifest, and the defaults apply. */
  manifestFile?: string;
  /** The same as `manifestFile` when `--config` named it, now or at `install`. */
  namedManifest?: string;
  rules: RuleSet;
  /** `branch` is missing when the remote's default branch is meant, and `into` when upstream's root is the fork's. */
  upstream: { remote: string; branch?: string; url?: string; into?: string };
  /** Set only where a flag, a variable or the manifest says so. `findRealBranch` supplies the default. */
  target: { remote?: string; branch?: string };
  packageManager?: string;
  /** The caller's environment, for the project's own commands. */
  env: NodeJS.ProcessEnv;
  progress: Progress;
  notices: Notice[];
}

/** A local branch and its commit. */
export interface Branch {
  name: string;
  commit: string;
}

export function openRepositoryFor(options: CommonOptions): Promise<Repository> {
  return openRepository(resolveFolder(options), options.env);
}

export function describeProject(repo: Repository, loaded: LoadedManifest | undefined, options: CommonOptions): Project {
  const env = options.env ?? process.env;
  const manifest = loaded?.manifest ?? {};
  const choose = (flag: string | undefined, variable: string, written: string | undefined): string | undefined => {
    const value = flag || env[variable] || written;
    if (value && /^-|\s/.test(value)) {
      throw refuse('bad-name', `"${value}" is not a valid name.`, `Check ${variable} and its flag.`);
    }
    return value;
  };
  const remote = choose(options.upstreamRemote, 'UPSTREAM_REMOTE', manifest.upstream?.remote) ?? 'upstream';
  const template = findFurtherTemplate(manifest, remote) ?? manifest.upstream;
  return {
    repo,
    manifest,
    manifestFile: loaded?.file,
    namedManifest: loaded?.named ? loaded.file : undefined,
    rules: new RuleSet(manifest),
    upstream: {
      remote,
      branch: choose(options.upstreamBranch, 'UPSTREAM_BRANCH', template?.branch),
      url: template?.url,
      into: normaliseFolder(template?.into),
    },
    target: {
      remote: choose(options.targetRemote, 'TARGET_REMOTE', manifest.target?.remote),
      branch: choose(options.targetBranch, 'TARGET_BRANCH', manifest.target?.branch),
    },
    packageManager: choose(options.packageManager, 'PACKAGE_MGR', manifest.packageManager),
    env,
    progress: options.progress ?? (() => {}),
    notices: [],
  };
}

/** The project as it is on disk, committed or not: for set-up, and for checking the work tree. */
export async function loadWorkTreeProject(repo: Repository, options: CommonOptions): Promise<Project> {
  return describeProject(repo, await loadWorkTreeManifest(repo, options), options);
}

/** The project as `commit` governs it. A manifest that was never committed stands in when the commit has none. */
export async function loadProject(repo: Repository, commit: string, options: CommonOptions): Promise<Project> {
  const loaded = await loadGoverningManifest(repo, commit, options);
  const project = describeProject(repo, loaded, options);
  project.upstream = (await describeFurtherUpstream(project, commit, options)) ?? project.upstream;
  if (loaded?.untracked) {
    project.notices.push({
      code: 'manifest-uncommitted',
      message: `${loaded.file} is not committed, so only this checkout obeys it.`,
      hints: [`git add ${loaded.file} && git commit -m "Add the forkline manifest"`],
    });
  }
  return project;
}

/** A further upstream that the manifest does not list follows the branch that its record names, at the top. */
async function describeFurtherUpstream(
  { repo, manifest, upstream: { remote }, env }: Project,
  commit: string,
  options: CommonOptions,
): Promise<Project['upstream'] | undefined> {
  if (remote === (manifest.upstream?.remote ?? 'upstream') || findFurtherTemplate(manifest, remote)) return undefined;
  const record = (await readState(repo, commit)).remotes?.[remote];
  return record && { remote, branch: options.upstreamBranch || env.UPSTREAM_BRANCH || record.upstream?.branch };
}

/** Warns that edits to the manifest are not obeyed until they are committed. Call it before a merge touches any file. */
export async function noticeUncommittedManifest(
  { repo, manifestFile: file }: Project,
  commit: string,
): Promise<Notice[]> {
  if (!file || isAbsolute(file) || repo.bare) return [];
  const toComparable = (content: Buffer): string | undefined =>
    file === 'package.json' ? JSON.stringify(readPackageKey(content)) : content.toString('latin1').replaceAll('\r', '');
  const [committed, onDisk] = [await repo.objects.readFile(commit, file), readWorkFile(repo.root, file)];
  if (!committed || !onDisk || toComparable(committed) === toComparable(onDisk)) return [];
  const message = `${file} has uncommitted changes, which are not obeyed: the committed manifest governs a merge.`;
  return [{ code: 'manifest-uncommitted', message, hints: [`To have them obeyed, commit ${file} before you merge.`] }];
}

/** Opens the project with the branch that upgrades go to, governed by that branch's manifest. */
export async function openProject(options: CommonOptions): Promise<{ project: Project; branch: Branch }> {
  const repo = await openRepositoryFor(options);
  const [head, current] = await Promise.all([resolveCommit(repo, 'HEAD'), readCurrentBranch(repo)]);
  if (!head) {
    throw refuse('no-commits', 'This repository has no commits yet.', 'git add -A && git commit -m "First commit"');
  }
  const project = await loadProject(repo, head, options);
  project.notices.push(...(await noticeUncommittedManifest(project, head)));
  const branch = await findRealBranch(project, current === undefined ? undefined : { name: current, commit: head });
  return { project: branch.commit === head ? project : await loadProject(repo, branch.commit, options), branch };
}

/** The target branch when it exists here, else the current one, which is then pushed under the target's name. */
async function findRealBranch(project: Project, current: Branch | undefined): Promise<Branch> {
  const name = project.target.branch;
  const commit = name && name !== current?.name && (await resolveCommit(project.repo, `refs/heads/${name}`));
  if (name && commit) return { name, commit };
  if (current) return current;
  throw refuse(
    'detached-head',
    'HEAD is detached, so there is no branch to upgrade. Nothing was changed.',
    'Go back to your branch with `git switch <branch>`, or make one here with `git switch -c <name>`.',
  );
}

/** The state file as it is. To plan an update, use `readRemoteState`. */
export async function readState(repo: Repository, treeish: string): Promise<State> {
  return parseState(await repo.objects.readFile(treeish, STATE_FILE));
}
