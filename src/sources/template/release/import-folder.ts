import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Git } from '../../../system/git/git.js';
import type { Repository } from '../../../system/git/repository.js';
import { joinFields } from '../../../system/text/path-bytes.js';

/** Turns off the user's index settings, which would get in the way of a throwaway index. */
const PLAIN_INDEX = [
  ...['core.sparseCheckout', 'core.splitIndex', 'core.fsmonitor'],
  ...['core.untrackedCache', 'core.safecrlf'],
].map((key) => `${key}=false`);

export async function withScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'forkline-release-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** git with `folder` as its work tree and an index of its own. Only objects reach the repository. */
export function openGitInFolder(repo: Repository, folder: string, index: string) {
  const git = new Git(folder, { ...repo.git.env, GIT_DIR: repo.gitDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: index });
  return {
    run: (args: string[], input?: Uint8Array) => git.text(args, { input, config: PLAIN_INDEX }),
    fields: (args: string[]) => git.fields(args, { config: PLAIN_INDEX }),
  };
}

/** The tree that committing the folder would give: its `.gitignore` and `.gitattributes` apply, and links stay links. */
export function importFolder(repo: Repository, folder: string): Promise<string> {
  return withScratchFolder(async (scratch) => {
    const git = openGitInFolder(repo, folder, join(scratch, 'index'));
    const ignoring = ['--exclude-per-directory=.gitignore', '--exclude=node_modules/', '--exclude=.DS_Store'];
    // git lists a nested repository as a folder.
    const paths = (await git.fields(['ls-files', '-z', '--others', ...ignoring])).filter((path) => !path.endsWith('/'));
    await git.run(['update-index', '--add', '-z', '--stdin'], joinFields(paths));
    return git.run(['write-tree']);
  });
}
