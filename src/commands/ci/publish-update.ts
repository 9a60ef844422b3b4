import { compileKeys } from '../../project/manifest/globs.js';
import { isNamedManifest, isProtectedFile, STATE_FILE } from '../../project/manifest/own-files.js';
import { readPackageKey } from '../../project/manifest/package-key.js';
import type { Manifest } from '../../project/manifest/schema.js';
import { refuse } from '../../system/errors.js';
import { isAncestor, resolveCommit, treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import type { Progress } from '../../system/notice.js';
import { listSome, shortId } from '../../system/text/words.js';
import { CI_FILES } from './ci-files.js';
import { type PullRequest, PullRequests } from './gh.js';
import { BUNDLE_REF, describeBadHandoff, type Handoff, locateBundle } from './handoff.js';
import { type Destination, fetchHead, pushHead } from './push-repository.js';
import { isSealed } from './seal.js';

export interface Publication {
  /**
   * `pushed` is for a run without a pull request. `held`: a person has pushed to the branch. `declined`: a person
   * closed the pull request for this very update. `closed`: the fork no longer needs it.
   */
  action: 'opened' | 'updated' | 'pushed' | 'unchanged' | 'held' | 'declined' | 'closed' | 'none';
  /** What the remote's branch is at now. */
  commit: string | null;
  pushed: boolean;
  pullRequest: { url: string; draft: boolean } | null;
}

export interface Publishing {
  pushRepo: Repository;
  manifest: Manifest;
  destination: Destination;
  handoff: Handoff;
  folder: string;
  ciFiles: boolean;
  pullRequest: boolean;
  progress: Progress;
}

/** Pushes the update and brings its one pull request in line. Safe to repeat from any point. */
export async function publishUpdate(publishing: Publishing): Promise<Publication> {
  const { pushRepo, destination, handoff, progress } = publishing;
  const { head, real } = destination;
  if (handoff.commit) await receiveCommit(publishing, handoff.commit);
  const requests = publishing.pullRequest ? new PullRequests({ ...destination, cwd: pushRepo.root }) : undefined;
  const known = await requests?.find();
  const open = known?.state === 'OPEN' ? known : undefined;
  const tip = await fetchHead(pushRepo, destination);
  const leave = (action: Publication['action'], request = open): Publication => ({
    action,
    commit: tip ?? null,
    pushed: false,
    pullRequest: request ? { url: request.url, draft: request.isDraft } : null,
  });

  // We may replace the branch if CI made its last commit, or if the real branch already has all of its commits.
  const mayReplace = !tip || (await isSealed(pushRepo, tip)) || (await isAncestor(pushRepo, tip, real.commit));
  if (!handoff.commit) {
    if (!open || !mayReplace || handoff.status !== 'up-to-date') return leave('none');
    await requests?.close(open, 'The base branch has this update now.');
    return leave('closed');
  }
  if (!mayReplace) return leave('held');

  const isCurrent =
    tip !== undefined &&
    (await treeOf(pushRepo, tip)) === (await treeOf(pushRepo, handoff.commit)) &&
    (await isAncestor(pushRepo, handoff.onto, tip));
  const commit = isCurrent ? tip : handoff.commit;
  const draft = handoff.needsPerson;
  // Reports hold timings, so two of them never match. This line shows which commit and status a body describes.
  const stamp = `<!-- forkline ${commit} ${handoff.status} -->`;
  const proposal = { title: handoff.title, body: `${stamp}\n${handoff.report}`, draft };
  const isDescribed = (request: PullRequest | undefined): boolean => request?.body.includes(stamp) ?? false;
  if (isCurrent && (!requests || isDescribed(open))) return leave('unchanged');
  if (known?.state === 'CLOSED' && isDescribed(known)) return leave('declined', known);

  // Make it a draft before pushing, or auto-merge could take a commit that still needs a person.
  if (open && draft && !open.isDraft) await requests?.setDraft(open, true);
  if (!isCurrent) {
    progress(`Pushing ${head}`);
    await pushHead(pushRepo, head, commit, tip);
  }
  const done = { commit, pushed: !isCurrent };
  if (!requests) return { action: 'pushed', ...done, pullRequest: null };
  if (!open) return { action: 'opened', ...done, pullRequest: { url: await requests.create(proposal), draft } };
  if (!draft && open.isDraft) await requests.setDraft(open, false);
  await requests.edit(open, proposal);
  return { action: 'updated', ...done, pullRequest: { url: open.url, draft } };
}

/** Takes the commit from the bundle, and refuses one that the validate stage would not have made. */
async function receiveCommit(
  { pushRepo, manifest, destination, handoff, folder, ciFiles }: Publishing,
  commit: string,
): Promise<void> {
  const { real } = destination;
  const onto = await resolveCommit(pushRepo, handoff.onto);
  if (!onto || !(await isAncestor(pushRepo, onto, real.commit)))
    throw describeBadHandoff(`The update was made on ${shortId(handoff.onto)}, which ${real.name} does not have here`);
  const { status, stderr } = await pushRepo.git.attempt([
    'fetch',
    '--quiet',
    '--no-tags',
    '--',
    locateBundle(folder),
    `${BUNDLE_REF}:${BUNDLE_REF}`,
  ]);
  if (status !== 0) throw describeBadHandoff(`git cannot read the bundle: ${stderr.split('\n')[0]}`);
  const isSound =
    (await resolveCommit(pushRepo, BUNDLE_REF)) === commit &&
    (await isSealed(pushRepo, commit)) &&
    (await isAncestor(pushRepo, onto, commit));
  if (!isSound) throw describeBadHandoff('The bundle does not hold the commit that was validated');

  const changed = (await diffTrees(pushRepo, onto, commit)).map(pathOf);
  const readManifest = async (side: string): Promise<string> =>
    JSON.stringify(readPackageKey(await pushRepo.objects.readFile(side, 'package.json')));
  if (
    changed.some((path) => isProtectedFile(path) && path !== STATE_FILE) ||
    changed.some((path) => isNamedManifest(manifest, path)) ||
    (await readManifest(onto)) !== (await readManifest(commit))
  )
    throw describeBadHandoff('The update changes the manifest, which no upgrade does');
  // Compare with the real branch as it is now: an older commit may have workflows that were removed on purpose.
  const pipelines = ciFiles
    ? []
    : (await diffTrees(pushRepo, real.commit, commit)).map(pathOf).filter(compileKeys(CI_FILES));
  if (pipelines.length === 0) return;
  throw refuse(
    'changes-ci-files',
    `The update changes ${listSome(pipelines)}, which a push would run with this repository's secrets. Nothing was pushed.`,
    'Take it with `forkline upgrade` in your own checkout, or give both stages --ci-files.',
  );
}
