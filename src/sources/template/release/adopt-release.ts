import { compileTransforms } from '../../../plan/transforms/transformer.js';
import type { Project } from '../../../project/project.js';
import { addLeftOut, proposeRename } from '../detect/propose-transforms.js';
import { explainMatch } from '../infer/explain.js';
import { Contents } from '../infer/lines.js';
import { readMarkers } from '../infer/markers.js';
import { matchFiles } from '../infer/match.js';
import { readHistory } from '../infer/read-history.js';
import { describeKnownOrigin, type Origin } from '../origin.js';
import { importRelease } from './import-release.js';

/** Takes the release that the user names as the project's origin. `tree` holds the project's files. */
export async function adoptRelease(project: Project, path: string, tree: string): Promise<Origin> {
  const { repo } = project;
  const { commit, label } = await importRelease(repo, path, tree);
  const contents = new Contents(repo);
  const [entries, history] = await Promise.all([contents.list(tree), readHistory(repo, [commit])]);
  const copy = { project, entries, contents, source: path, markers: await readMarkers(repo, entries, []) };
  const rename = await proposeRename(copy, commit);
  const transformer = compileTransforms({ ...project.manifest.transforms, ...rename });
  const match = await matchFiles({ history, tips: history.commits }, { entries, contents, transformer });

  const origin = describeKnownOrigin(commit, `You named it: ${label}.`);
  origin.reasons.push(...explainMatch(match, 'your files', rename !== undefined).slice(0, 1));
  if (match.confidence !== 'unrelated') return { ...origin, transforms: await addLeftOut(copy, commit, rename) };
  origin.notices.push({
    code: 'release-unlike-project',
    message: `${label} has next to nothing in common with this project.`,
    hints: ['If it is the wrong release, or the wrong folder of it, run this again with the right one.'],
  });
  return origin;
}
