import { isOpen, listAttempts } from '../../attempt/journal/journal.js';
import { reclaimAttempt } from '../../attempt/journal/locate.js';
import { withLock } from '../../attempt/journal/lock.js';
import { selectAttempt } from '../../attempt/journal/select.js';
import { identifyFinding } from '../../audit/accepted.js';
import { MANIFEST_FINDING } from '../../audit/manifest-edit.js';
import type { Finding, Verdict } from '../../audit/types.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import { openRepositoryFor } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { readCurrentBranch } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listSome } from '../../system/text/words.js';
import { type Choice, narrowVerdict, readChoices } from './choose.js';
import { type PatternChange, planPatternChanges } from './pattern-changes.js';
import { openAttempt, openStoppedMerge, openWorkTree, type Scene } from './scenes.js';

export interface AcceptOptions extends CommonOptions {
  /** Files, folders, globs, or a pattern's own text. Default: everything that is reported. */
  paths?: string[];
  /** The temporary branch. Default: the one checked out here, else the newest. */
  branch?: string;
}

export interface AcceptResult {
  place: Scene['place'];
  /** The temporary branch, for an attempt. */
  branch: string | null;
  patterns: PatternChange[];
  /** The findings that were acknowledged. */
  findings: Finding[];
  /** The manifest, if it was changed. */
  written: string | null;
  /** What is still reported. */
  remaining: Verdict;
  /** The commands that go on from here. */
  next: string[];
}

/** "I meant that": acknowledges these paths' findings, and moves or drops the patterns that they violate. */
export async function accept(options: AcceptOptions = {}): Promise<AcceptResult> {
  const repo = await openRepositoryFor(options);
  const choices = readChoices(repo.root, resolveFolder(options), options.paths ?? []);
  return withLock(repo, async () => acceptIn(await findScene(repo, options), choices));
}

/** What is going on in this checkout comes before an attempt that waits in a worktree of its own. */
async function findScene(repo: Repository, options: AcceptOptions): Promise<Scene> {
  const current = await readCurrentBranch(repo);
  const attempts = listAttempts(repo).filter(isOpen);
  if (!options.branch && !attempts.some(({ branch }) => branch === current)) {
    const merge = await openStoppedMerge(repo, options);
    if (merge) return merge;
    const workTree = await openWorkTree(repo, options);
    if (!attempts.some(({ real }) => real.name === current)) return workTree;
    if ((await workTree.judge()).verdict.violations.some(({ kind }) => kind !== 'conflict-markers')) return workTree;
  }
  const attempt = await selectAttempt(repo, options.branch, undefined, options);
  return openAttempt(await reclaimAttempt(repo, attempt), attempt, options);
}

async function acceptIn(scene: Scene, choices: Choice[]): Promise<AcceptResult> {
  let judged = await scene.judge();
  const findings: Finding[] = [];
  // Upstream's settings replace the fork's only when the user names the manifest. All else is then judged under them.
  const { doubt } = judged;
  const forManifest = choices.filter(({ paths }) => doubt?.changes.length && paths.includes(doubt.finding.path));
  if (doubt && forManifest.length > 0) {
    scene.acknowledge(doubt.changes);
    findings.push(doubt.finding);
    judged = await scene.judge();
  }

  const { project, verdict } = judged;
  const parts = choices.length === 0 ? [verdict] : [];
  for (const choice of choices) {
    const part = await narrowVerdict(project, verdict, choice, scene.ours);
    if (part.violations.length + part.findings.length === 0 && !forManifest.includes(choice))
      throw describeUnreported(choice, verdict);
    parts.push(part);
  }
  const chosen = parts.flatMap((part) => part.violations);
  const { patterns, changes, remaining } = planPatternChanges(project, verdict.violations, chosen);
  const written = changes.length > 0 ? await scene.write(changes) : undefined;
  const acknowledged = verdict.findings.filter(
    (finding) => finding.kind !== MANIFEST_FINDING && parts.some((part) => part.findings.includes(finding)),
  );
  scene.acknowledge(acknowledged.map(identifyFinding));
  return {
    place: scene.place,
    branch: scene.branch ?? null,
    patterns,
    findings: [...findings, ...acknowledged],
    written: written?.file ?? null,
    remaining: { violations: remaining, findings: verdict.findings.filter((one) => !acknowledged.includes(one)) },
    next: scene.listNextCommands(written),
  };
}

function describeUnreported({ typed }: Choice, { violations, findings }: Verdict): Error {
  const reported = [...violations.map(({ path, pattern }) => path ?? pattern), ...findings.map(({ path }) => path)];
  return refuse(
    'nothing-to-accept',
    `Nothing is reported about "${typed}", so nothing was accepted for it.`,
    reported.length > 0
      ? `These are reported: ${listSome([...new Set(reported)], 20)}`
      : 'Nothing else is reported either.',
  );
}
