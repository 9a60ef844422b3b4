import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { Repository } from '../../system/git/repository.js';

/** Editors that start at a line when given `+12`. */
const TAKES_LINE = /^(\S*\/)?(n?vim?|nano|emacs(client)?|micro|kak|joe)( |$)/;
/** Tools set git's editor to one of these, so that git never waits for a commit message. */
const NO_EDITOR = ['', 'true', ':'];

/** Opens a file in the user's editor, and waits. Returns why that failed, if it did. */
export async function editFile(checkout: Repository, path: string, line: number): Promise<string | undefined> {
  const { env } = checkout.git;
  const fromGit = (await checkout.git.attempt(['var', 'GIT_EDITOR'])).stdout.toString('utf8').trim();
  const editor = [fromGit, env.VISUAL, env.EDITOR].find((command) => !NO_EDITOR.includes(command ?? ''));
  if (!editor) return 'No editor is set. Set EDITOR, or edit the file in another window.';
  const args = [...(TAKES_LINE.test(editor) ? [`+${line}`] : []), join(checkout.root, path)];
  // As in git, the setting is a shell command, which may carry flags of its own.
  const { status } =
    process.platform === 'win32'
      ? spawnSync(`${editor} "${args.join('" "')}"`, { stdio: 'inherit', shell: true })
      : spawnSync('sh', ['-c', `${editor} "$@"`, editor, ...args], { stdio: 'inherit' });
  return status === 0 ? undefined : `Your editor (${editor}) failed, so the file is not staged.`;
}
