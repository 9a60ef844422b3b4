import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { defaultHooksOf, findHookSite, isLauncher, ownHooksOf } from '../../hooks/install/hook-site.js';
import { binOf, toShellPath } from '../../hooks/install/launchers.js';
import type { GitResult } from '../../system/git/git.js';
import type { Repository } from '../../system/git/repository.js';
import { quoteForShell } from '../../system/text/words.js';

// Files that look right can still fail to run, so `doctor` runs them, on input that changes nothing.

/** What git tells pre-push when a branch is deleted. forkline has to start, and then finds nothing to check. */
const NO_COMMIT = '0'.repeat(40);
const DELETION = `(delete) ${NO_COMMIT} refs/heads/forkline-doctor ${NO_COMMIT}\n`;

const SAMPLE = { base: 'a\nb\nc\n', ours: 'A\nb\nc\n', theirs: 'a\nb\nC\n' };
const SAMPLE_MERGED = 'A\nb\nC\n';

/** Runs the pre-push hook, which starts forkline as every other hook does. Returns why it failed, if it did. */
export async function tryPushHook(repo: Repository): Promise<string | undefined> {
  const site = await findHookSite(repo);
  const launcher = join(site.kind === 'shared' ? ownHooksOf(repo) : defaultHooksOf(repo), 'pre-push');
  // A launcher that runs under another name stops before the user's own hook. A husky script would go on to the
  // user's commands, so there we run only what our line in it runs.
  const script = site.kind !== 'husky' && isLauncher(launcher) ? launcher : join(binOf(repo), 'run.sh');
  const command = `forkline_hook=pre-push sh -c ${quoteForShell(`. ${quote(script)}`)} ${quote(`${launcher}.doctor`)}`;
  const result = await runAsGitWould(repo, command, DELETION);
  return result.status === 0 ? undefined : describeFailure(result);
}

/** Has the driver merge three small files. Returns why it failed, if it did. */
export async function tryDriver(repo: Repository): Promise<string | undefined> {
  const folder = mkdtempSync(join(tmpdir(), 'forkline-doctor-'));
  try {
    for (const [side, text] of Object.entries(SAMPLE)) writeFileSync(join(folder, side), text);
    const files = Object.keys(SAMPLE).map((side) => quote(join(folder, side)));
    const result = await runAsGitWould(repo, `set -- ${files.join(' ')} 7 sample; . "$forkline_bin/merge.sh"`);
    if (result.status !== 0) return describeFailure(result);
    return readFileSync(join(folder, 'ours'), 'utf8') === SAMPLE_MERGED ? undefined : 'its result was wrong.';
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function quote(path: string): string {
  return quoteForShell(toShellPath(path));
}

/** An alias runs in git's own shell, at the top of the work tree, as hooks and drivers do. */
function runAsGitWould(repo: Repository, command: string, input?: string): Promise<GitResult> {
  const { PATH = '', BERRY_BIN_FOLDER } = repo.git.env;
  // `yarn forkline` and `npx forkline` add to the environment, and a plain `git push` has none of that.
  const folders = PATH.split(delimiter).filter(
    (folder) => folder !== BERRY_BIN_FOLDER && !/node_modules[/\\]\.bin$/.test(folder),
  );
  const env = { PATH: folders.join(delimiter), NODE_OPTIONS: undefined, FORKLINE: undefined };
  const alias = `alias.forkline-doctor=!export forkline_bin=${quote(binOf(repo))}; ${command}`;
  return repo.git.attempt(['forkline-doctor'], { config: [alias], env, input });
}

/** When Node cannot load a script, the cause is in the middle of its stack trace. */
function describeFailure({ stderr, status }: GitResult): string {
  return /^\w*Error\b.*/m.exec(stderr)?.[0] ?? (stderr.split('\n')[0] || `it ended with status ${status}.`);
}
