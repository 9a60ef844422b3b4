import { mayChange } from '../../plan/plan-in-folder.js';
import type { Plan } from '../../plan/types.js';
import { wordCommit } from '../../project/commit-message.js';
import type { RuleSet } from '../../project/manifest/rule-set.js';
import type { Problem } from '../../report/result.js';
import { statIfPresent } from '../../system/files/store.js';
import { locate, readWorkFile } from '../../system/files/work-tree.js';
import { stagePaths } from '../../system/git/checkout.js';
import { createCommit } from '../../system/git/commit.js';
import { treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listPaths, readStatus, UNTRACKED } from '../../system/git/status.js';
import { listSome } from '../../system/text/words.js';
import { saveAttempt } from '../journal/journal.js';
import { finishMove } from '../steps/apply-step.js';
import { describeManifest } from '../steps/user-manifest.js';
import { restoreCommitted } from '../workspace/leftovers.js';
import { type CommandContext, runManifestCommand } from '../workspace/run-commands.js';

const NOTICES = ['regenerate-wrote-elsewhere', 'regenerate-wrote-nothing'];

/**
 * Runs the commands of the `regenerate` rules, and commits what they write to their paths. Nothing says which sources a
 * command reads, so each one runs in every validation. That includes one without an install: a command that needs the
 * dependencies then fails, where skipping it would pass a stale file as ready.
 */
export async function regenerateFiles(
  context: CommandContext,
  checkout: Repository,
  plans: Plan[],
): Promise<Problem | undefined> {
  const { project, attempt } = context;
  attempt.notices = attempt.notices.filter(({ code }) => !NOTICES.includes(code));
  const rules = project.rules.follow(new Map(plans.flatMap((plan) => plan.renames)));
  const commands = rules.listRegenerateCommands();
  if (commands.length === 0) return undefined;
  const passedOver = plans.flatMap((plan) =>
    plan.files.filter((file) => file.regenerate && file.outcome === 'held-back'),
  );
  const uncommitted = await listUncommitted(checkout);
  const before = new Map([...uncommitted, ...listPaths(passedOver)].map((path) => [path, readStamp(checkout, path)]));

  const readManifest = () => describeManifest(project, async (path) => readWorkFile(checkout.root, path));
  const manifest = await readManifest();

  let problem: Problem | undefined;
  for (const [position, command] of commands.entries()) {
    const run = await runManifestCommand({ ...context, name: 'regenerate' }, command, position);
    if (run.ok) continue;
    const message = `The regenerate command "${run.name}" ${run.timedOut ? 'timed out' : 'failed'}, so its files are not up to date.`;
    const install = attempt.install
      ? []
      : ['Dependencies were not installed. If it needs them, install them in the worktree.'];
    const hints = [`Its log: ${run.log}`, ...install, 'Mend the cause, then: forkline upgrade --resume'];
    problem = { code: 'regenerate-failed', message: [message, run.tail].filter(Boolean).join('\n'), hints };
    break;
  }
  // A rule may cover a package.json that holds the manifest. Once committed, a change would pass for the user's own.
  if (!problem && (await readManifest()).settings !== manifest.settings) {
    const message = "A regenerate command changed forkline's manifest, which it may not do, so its work was undone.";
    const hints = ['Make the command leave the manifest as it is, then: forkline upgrade --resume'];
    problem = { code: 'regenerate-failed', message, hints };
  }

  const wasWritten = (path: string): boolean => before.get(path) !== readStamp(checkout, path);
  const written = (await listUncommitted(checkout)).filter(wasWritten);
  const covered = problem ? [] : written.filter((path) => isRegeneratedPath(rules, path));
  const outputs = covered.filter((path) => mayChange(project, path));
  // The checks must see what will be promoted, so other files that a command wrote are undone.
  const others = written.filter((path) => !outputs.includes(path) && !uncommitted.includes(path));
  await restoreCommitted(checkout, attempt, others);
  if (problem) return problem;
  const notice = (code: string, paths: string[], what: string, hint: string): void => {
    if (paths.length > 0) attempt.notices.push({ code, message: `${what}: ${listSome(paths)}.`, hints: [hint] });
  };
  notice(
    'regenerate-wrote-elsewhere',
    others.filter((path) => covered.includes(path)),
    `A regenerate command wrote files outside ${project.upstream.into}, and that was undone`,
    'If they should change, run it yourself: in the worktree before --resume, or after promoting.',
  );
  notice(
    'regenerate-wrote-elsewhere',
    others.filter((path) => !covered.includes(path)),
    'A regenerate command also wrote files that its rule does not cover, and that was undone',
    'To have them committed, give them the same rule.',
  );
  notice(
    'regenerate-wrote-nothing',
    listPaths(passedOver).filter((path) => !wasWritten(path)),
    'Upstream changed these generated files, but no regenerate command wrote them',
    'Make sure that their rule names the right command.',
  );
  await commitFiles(context, checkout, outputs);
  return undefined;
}

function isRegeneratedPath(rules: RuleSet, path: string): boolean {
  return rules.resolve(path).regenerate !== undefined;
}

async function listUncommitted(checkout: Repository): Promise<string[]> {
  const entries = await readStatus(checkout, { untracked: true });
  return listPaths(entries.filter(({ path, code }) => code !== UNTRACKED || !/(^|\/)node_modules\//.test(path)));
}

/** Changes whenever the file is written, even with the same content. */
function readStamp(checkout: Repository, path: string): number | 'absent' {
  return statIfPresent(locate(checkout.root, path))?.ctimeMs ?? 'absent';
}

/** Commits files that were regenerated, as a step of their own on the temporary branch. */
export async function commitFiles(
  { project, attempt }: CommandContext,
  checkout: Repository,
  paths: string[],
): Promise<void> {
  if (paths.length === 0) return;
  await stagePaths(checkout, paths);
  const tree = await checkout.git.text(['write-tree']);
  if (tree === (await treeOf(checkout, attempt.tip))) return;
  const from = attempt.tip;
  const message = await wordCommit(project, `Regenerate ${listSome(paths)}`);
  const to = await createCommit(checkout, { tree, parents: [from], message });
  saveAttempt(checkout, attempt, { move: { branch: attempt.branch, from, to } });
  await finishMove(checkout, attempt, false);
}
