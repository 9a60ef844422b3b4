import { checkTree, listMarkerSuspects } from '../../audit/check-tree.js';
import { countPatterns } from '../../audit/preserve.js';
import { snapshotTree, snapshotWorkTree } from '../../audit/snapshots.js';
import { type CheckReport, NO_MANIFEST } from '../../audit/types.js';
import { describeUnmatchedRule } from '../../plan/notices.js';
import { loadCommitManifest } from '../../project/find-manifest.js';
import { PATTERN_LISTS } from '../../project/manifest/patterns.js';
import { describeMissingManifest, findNamedManifest } from '../../project/named-manifest.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import {
  describeProject,
  loadProject,
  loadWorkTreeProject,
  openRepositoryFor,
  type Project,
} from '../../project/project.js';
import { ForklineError, refuse } from '../../system/errors.js';
import { isShallow, resolveCommit } from '../../system/git/history.js';
import { collectRenames } from '../../system/git/renames.js';
import type { Repository } from '../../system/git/repository.js';
import { FIND_RENAMES, parseRawDiff } from '../../system/git/trees.js';

export interface CheckOptions extends CommonOptions {
  /** A commit to judge, by its own manifest. Default: the work tree. */
  ref?: string;
}

/** Looks for lost mustPreserve patterns, mustNotAppear patterns and leftover conflict markers. */
export async function check(options: CheckOptions = {}): Promise<CheckReport> {
  let repo: Repository;
  try {
    repo = await openRepositoryFor(options);
  } catch (error) {
    if (!(error instanceof ForklineError) || error.code !== 'git-missing') throw error;
    if (options.ref === undefined)
      throw refuse(
        error.code,
        error.message,
        ...error.hints,
        'Without git, `forkline check --ref HEAD` checks a commit.',
      );
    return (await import('../../isomorphic/check-on-disk.js')).checkOnDisk(
      resolveFolder(options),
      options.ref,
      options.config,
    );
  }
  const commit = await resolveCommit(repo, options.ref ?? 'HEAD');
  if (options.ref !== undefined && !commit) {
    throw refuse(
      'unknown-ref',
      `"${options.ref}" is not a commit of this repository.`,
      'Name a branch, a tag or a commit id.',
    );
  }
  const ref = options.ref !== undefined || repo.bare ? commit : undefined;
  const project = await loadJudge(repo, ref, commit, options);
  const snapshot = ref ? snapshotTree(repo, ref) : snapshotWorkTree(repo);
  const renames = !ref && commit ? await findStagedRenames(repo, commit) : undefined;
  const violations = await checkTree(project, {
    snapshot,
    commit,
    renames,
    markerPaths: listMarkerSuspects(repo, ref),
  });

  const { manifest, manifestFile, rules } = project;
  // A rule with patterns is not idle: a missing file is a violation, or is just what mustNotAppear is there for.
  const bare = rules.rules.filter((rule) => !PATTERN_LISTS.some((list) => rule[list]?.length));
  const paths = bare.length > 0 ? await snapshot.list() : [];
  const notices = bare
    .filter((rule) => !paths.some(rule.matches))
    .map((rule) => describeUnmatchedRule(rule.key, manifestFile));
  if (isShallow(repo) && violations.some(({ kind }) => kind === 'missing-file')) {
    const message = 'This clone is shallow, so a file that was renamed cannot be followed.';
    notices.push({
      code: 'shallow-history',
      message,
      hints: ['Rename its rule in the manifest, or run `git fetch --unshallow`.'],
    });
  }
  if (!manifestFile) notices.push(NO_MANIFEST);
  return {
    ok: violations.length === 0,
    commit: ref ?? null,
    patterns: countPatterns(manifest),
    violations,
    notices,
  };
}

/** A work tree that has lost its manifest is judged by the committed one. */
async function loadJudge(
  repo: Repository,
  ref: string | undefined,
  head: string | undefined,
  options: CommonOptions,
): Promise<Project> {
  if (ref) {
    const loaded = await loadCommitManifest(repo, ref, options);
    const missing = !loaded && (await findNamedManifest(repo, options));
    if (missing) throw describeMissingManifest(repo, missing, ref);
    return describeProject(repo, loaded, options);
  }
  const project = await loadWorkTreeProject(repo, options);
  return project.manifestFile || !head ? project : loadProject(repo, head, options);
}

async function findStagedRenames(repo: Repository, head: string): Promise<Map<string, string>> {
  const args = ['diff-index', '--cached', '-z', '--raw', '--no-abbrev', ...FIND_RENAMES, '--diff-filter=R', head, '--'];
  return collectRenames(parseRawDiff(await repo.git.fields(args)));
}
