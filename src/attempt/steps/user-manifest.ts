import { findGoverning, findManifestIn } from '../../audit/manifest-edit.js';
import { parseManifest, type ReadFile } from '../../project/manifest/load.js';
import type { Project } from '../../project/project.js';
import { readWorkFile } from '../../system/files/work-tree.js';
import { overwritePaths } from '../../system/git/checkout.js';
import { resolveCommit } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { listTree } from '../../system/git/trees.js';
import { readPlans, saveAttempt } from '../journal/journal.js';
import type { Attempt } from '../journal/types.js';
import { listPlansWithoutCatchUps } from '../reporting/summarise.js';
import { rescueFiles } from '../workspace/rescue.js';

/** The project under the manifest as the user has edited it on the temporary branch. */
export async function obeyUserManifest(project: Project, attempt: Attempt): Promise<Project> {
  const { repo } = project;
  const plans = listPlansWithoutCatchUps(attempt, readPlans(repo, attempt));
  return (await findGoverning(project, plans, (path) => repo.objects.readFile(attempt.tip, path))).project;
}

/** Where the manifest is among the files that `read` reads, and its settings as text that can be compared. */
export async function describeManifest(
  project: Project,
  read: ReadFile,
): Promise<{ file?: string; settings?: string }> {
  const source = await findManifestIn(project, read);
  const manifest = source && (await parseManifest(source).catch(() => 'broken'));
  return { file: source?.file, settings: JSON.stringify(manifest) };
}

/**
 * Puts back the manifest of `commit` if it changed while the project's commands ran. A check that staged or committed
 * an edit would otherwise pass for the user at the next `--resume`.
 */
export async function undoCheckEdits(
  project: Project,
  checkout: Repository,
  attempt: Attempt,
  commit: string,
): Promise<void> {
  const describeAt = (ref: string) => describeManifest(project, (path) => checkout.objects.readFile(ref, path));
  const validated = await describeAt(commit);
  const committed = await describeAt((await resolveCommit(checkout, 'HEAD')) ?? commit);
  const onDisk = await describeManifest(project, async (path) => readWorkFile(checkout.root, path));
  // A sparse checkout may lack the file. If a check deleted it, the next validation blocks on that.
  const changed = [onDisk, committed].find(({ file, settings }) => file && settings !== validated.settings);
  if (!changed) return;
  const files = [...new Set([validated.file, changed.file])].filter((file) => file !== undefined);
  // With `--in-place`, a manifest that was never committed is on disk too, and is the user's own.
  if (!validated.file && changed.file === project.manifestFile) return;

  rescueFiles(checkout, attempt, files);
  const entries = await listTree(checkout, commit);
  await overwritePaths(checkout, {
    files: files.map((path) => ({ path, entry: entries.find((entry) => entry.path === path) })),
  });
  const message = `The manifest in ${files.join(' and ')} changed while the checks ran, and was put back: a check may not change it.`;
  const hints = ['If the edit was yours, make it again and run `forkline upgrade --resume`.'];
  saveAttempt(checkout, attempt, { notices: [...attempt.notices, { code: 'manifest-restored', message, hints }] });
}
