import { mkdirSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { refuse } from '../../../system/errors.js';
import type { Repository } from '../../../system/git/repository.js';
import { editTree, type Written, writeDrafts } from '../../../system/git/write-tree.js';
import { importFolder, openGitInFolder, withScratchFolder } from './import-folder.js';
import { RELEASE_PACK } from './keep-release.js';

export interface Release {
  commit: string;
  /** For people: `starter-1.2.0.tgz`. */
  label: string;
}

/**
 * Turns a folder or a tarball into a commit with no parent. Its id depends on the files alone, so every clone that is
 * given the release arrives at the same one. `ours` is the project's commit or tree.
 */
export async function importRelease(repo: Repository, path: string, ours: string): Promise<Release> {
  const stats = statSync(path, { throwIfNoEntry: false });
  const hint = "Give --from-dir the folder or tarball of one of the template's releases.";
  if (!stats) throw refuse('no-such-release', `${path} does not exist. Nothing was changed.`, hint);
  if (realpathSync(path) === realpathSync(repo.root)) {
    throw refuse('bad-release', `${path} is this project itself. Nothing was changed.`, hint);
  }
  const read = async (folder: string): Promise<string> => importFolder(repo, await unwrap(repo, folder, ours));
  const files = stats.isDirectory() ? await read(path) : await withUnpacked(repo, path, read);
  if ((await repo.objects.readBlob(files)).length === 0) {
    throw refuse('bad-release', `${path} holds no files. Nothing was changed.`, hint);
  }
  const tree = await editTree(repo, files, [{ path: RELEASE_PACK, remove: true }]);
  const person = 'forkline <forkline@localhost> 946684800 +0000';
  const input = `tree ${tree}\nauthor ${person}\ncommitter ${person}\n\nTemplate release\n`;
  const commit = await repo.git.text(['hash-object', '-w', '-t', 'commit', '--stdin'], { input });
  return { commit, label: basename(path) };
}

/** Unpacks the tarball into a scratch folder through git, so that it is then read exactly as a folder is. */
async function withUnpacked(
  repo: Repository,
  file: string,
  read: (folder: string) => Promise<string>,
): Promise<string> {
  const { readTarball } = await import('./read-tarball.js');
  const [{ tree }] = (await writeDrafts(repo, [{ edits: await readTarball(file) }])) as [Written];
  return withScratchFolder(async (scratch) => {
    const folder = join(scratch, 'files');
    mkdirSync(folder);
    const git = openGitInFolder(repo, folder, join(scratch, 'index'));
    await git.run(['read-tree', tree]);
    await git.run(['checkout-index', '--all']);
    return read(folder);
  });
}

/**
 * Steps into the single folder that archives wrap their files in, such as `starter-1.2.0` or `package`. If the project
 * has a folder of that name, it is real content and stays.
 */
async function unwrap(repo: Repository, folder: string, ours: string): Promise<string> {
  const entries = readdirSync(folder, { withFileTypes: true });
  const [only, ...others] = entries.filter(({ name }) => !['.git', '.DS_Store', '__MACOSX'].includes(name));
  if (!only?.isDirectory() || others.length > 0) return folder;
  return (await repo.objects.read(`${ours}:${only.name}`)) ? folder : join(folder, only.name);
}
