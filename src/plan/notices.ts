import { toUpstreamPath } from '../project/folder.js';
import { isRegenerated } from '../project/manifest/strategies.js';
import type { Project } from '../project/project.js';
import { listTree } from '../system/git/trees.js';
import type { Notice } from '../system/notice.js';
import { isLockfile } from '../system/packages/lockfiles.js';
import { redactUrls } from '../system/text/redact.js';
import { count, listSome, quoteForShell, shortId } from '../system/text/words.js';
import { isDataFile } from './data/read-data.js';
import { listNames } from './pair-changes.js';
import type { Plan } from './types.js';

const MANY_DELETIONS = 50;

/** What a reader of the file list could miss. */
export async function collectNotices(project: Project, plan: Plan): Promise<Notice[]> {
  const [lockfiles, rules] = await Promise.all([
    describeLockfilesNotTaken(project, plan),
    describeOutdatedRules(project, plan),
  ]);
  return [...describeManyDeletions(plan), ...lockfiles, ...rules, ...describeIdleKeys(project, plan)];
}

/** A glob may well cover files of other kinds, but `keys` for one such file is a mistake. */
function describeIdleKeys({ rules }: Project, { files }: Plan): Notice[] {
  const idle = rules.rules.filter(
    ({ key, keys }) => keys && !isDataFile(key) && files.some(({ path }) => path === key),
  );
  return idle.map(({ key }) => ({
    code: 'keys-ignored',
    message: `The "keys" of the rule for ${key} were ignored, because it is not a JSON, YAML or TOML file.`,
    hints: ['Use onConflict or a strategy for it.'],
  }));
}

function describeManyDeletions({ files }: Plan): Notice[] {
  const deleted = files.filter((file) => file.upstreamChange === 'deleted' && file.ours);
  if (deleted.length < MANY_DELETIONS) return [];
  const conflicts = deleted.filter((file) => file.outcome === 'conflict').length;
  const gone = deleted.filter((file) => !file.result).length;
  return [
    {
      code: 'many-deletions',
      message: `Upstream deleted ${deleted.length} files that you still have: this merge removes ${gone}${conflicts > 0 ? `, and ${count(conflicts, 'is a conflict', 'are conflicts')}` : ''}.`,
      hints: ['To keep them, give their paths a keep-ours rule first.'],
    },
  ];
}

/** Those of `lockfiles` whose project's dependencies differ between the two trees. */
export async function findStaleBetween(
  { repo }: Project,
  change: { before: string; after: string; lockfiles: string[]; changedPaths: string[] },
): Promise<string[]> {
  if (change.lockfiles.length === 0) return [];
  const { findStaleLockfiles } = await import('../system/packages/stale-lockfiles.js');
  return findStaleLockfiles({
    ...change,
    readBefore: (path) => repo.objects.readFile(change.before, path),
    readAfter: (path) => repo.objects.readFile(change.after, path),
  });
}

async function describeLockfilesNotTaken(project: Project, plan: Plan): Promise<Notice[]> {
  const held = plan.files.filter((file) => file.outcome === 'held-back' && isRegenerated(file.strategy));
  const updated = held.filter((file) => file.ours && file.theirs && isLockfile(file.path));
  const stale = await findStaleBetween(project, {
    before: plan.trees.base,
    after: plan.trees.theirs,
    lockfiles: updated.map((file) => file.path),
    changedPaths: plan.files.flatMap(listNames),
  });
  const notices: Notice[] = [];
  for (const { path, base, theirs } of updated.filter((file) => !stale.includes(file.path))) {
    const { describeLockfileUpdate } = await import('../system/packages/lockfile-advice.js');
    const [before, after] = await Promise.all(
      [base, theirs].map((entry) => entry && project.repo.objects.readBlob(entry.oid)),
    );
    const { command } = describeLockfileUpdate(path, before, after);
    const commit = shortId(plan.commits.theirs);
    const take = plan.into
      ? `git show ${quoteForShell(`${commit}:${toUpstreamPath(plan.into, path)}`)} > ${quoteForShell(path)}`
      : `git checkout ${commit} -- ${quoteForShell(path)}`;
    notices.push({
      code: 'lockfile-not-taken',
      message: `Upstream changed ${path} without changing its dependencies, as a security update does. That change was not taken.`,
      hints: [`To get it into your own lockfile: ${command}`, `If you have no dependencies of your own: ${take}`],
    });
  }
  return notices;
}

async function describeOutdatedRules({ repo, rules, manifestFile }: Project, plan: Plan): Promise<Notice[]> {
  const moved = new Map(plan.renames);
  const seen = [
    ...plan.files.flatMap(listNames),
    ...plan.forkChanges.flatMap((change) => (change.to ?? change.from)?.path ?? []),
  ];
  const known = new Set(seen);
  const unseen = rules.rules.filter((rule) => !moved.has(rule.key) && !known.has(rule.key) && !seen.some(rule.matches));
  const paths = unseen.length > 0 ? (await listTree(repo, plan.trees.ours)).map((entry) => entry.path) : [];
  const outdated = rules.rules.filter((rule) => moved.has(rule.key));
  return [
    ...unseen.filter((rule) => !paths.some(rule.matches)).map((rule) => describeUnmatchedRule(rule.key, manifestFile)),
    ...outdated.map(({ key }) => ({
      code: 'rule-moved',
      message: `${key} is now ${moved.get(key)}, and its rule follows it.`,
      hints: [`Rename the rule in ${manifestFile}: a shallow clone cannot follow renames.`],
    })),
  ];
}

export function describeUnmatchedRule(key: string, manifestFile: string | undefined): Notice {
  return {
    code: 'rule-unmatched',
    message: `The rule "${key}" in ${manifestFile} matches no file.`,
    hints: ['Paths start at the top of the repository; use **/ to match at any depth.'],
  };
}

/** For a plain merge, which runs no command. */
export function describeRegenerateCommands({ rules }: Project): Notice[] {
  return rules.listRegenerateCommands().map((command) => {
    const paths = rules.rules.filter((rule) => rule.regenerate === command).map((rule) => rule.key);
    return {
      code: 'regenerate-needed',
      message: `Your version of ${listSome(paths)} was kept, and may now be out of date.`,
      hints: [`Run this, and commit what it writes: ${redactUrls(command)}`],
    };
  });
}
