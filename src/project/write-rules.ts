import { isAbsolute, resolve } from 'node:path';
import { refuse } from '../system/errors.js';
import { writeAtomically } from '../system/files/store.js';
import { stagePaths } from '../system/git/checkout.js';
import type { Repository } from '../system/git/repository.js';
import { listUnmerged } from '../system/git/status.js';
import { readManifestFile } from './find-manifest.js';
import { changeRules, type RuleChange } from './manifest/change-rules.js';
import type { Project } from './project.js';

export interface WrittenManifest {
  /** Its git path, or its absolute path outside the repository. */
  file: string;
  /** Where it is on disk. */
  location: string;
}

/** Makes these changes to the manifest in the project's own work tree. Nothing is staged. */
export function writeRules({ repo, manifestFile }: Project, changes: RuleChange[]): Promise<WrittenManifest> {
  return writeIn(repo, manifestFile ?? 'forkline.json', changes);
}

/**
 * Makes these changes to the manifest in `checkout`, which holds an attempt or a stopped merge, and stages it, so that
 * it is committed with the merge. A manifest that git does not track is changed where it is.
 */
export async function writeRulesInMerge(
  project: Project,
  checkout: Repository,
  changes: RuleChange[],
): Promise<WrittenManifest> {
  const { manifestFile, manifestFile: file = 'forkline.json' } = project;
  if (manifestFile && (isAbsolute(file) || !(await checkout.objects.read(`HEAD:${file}`))))
    return writeRules(project, changes);
  if ((await listUnmerged(checkout)).some(({ path }) => path === file)) {
    throw refuse(
      'manifest-in-conflict',
      `${file} holds the manifest and still has a conflict, so no rule can be written to it yet.`,
      `Resolve ${file} and \`git add\` it, then run this command again.`,
    );
  }
  if (manifestFile && !readManifestFile(checkout, file))
    throw refuse('bad-manifest', `${file} was deleted in ${checkout.root}.`, `git checkout HEAD -- ${file}`);
  const written = await writeIn(checkout, file, changes);
  await stagePaths(checkout, [file]);
  return written;
}

async function writeIn(checkout: Repository, file: string, changes: RuleChange[]): Promise<WrittenManifest> {
  const content = readManifestFile(checkout, file) ?? Buffer.from('{}\n');
  const location = resolve(checkout.root, file);
  writeAtomically(location, await changeRules({ file, content }, changes));
  return { file, location };
}
