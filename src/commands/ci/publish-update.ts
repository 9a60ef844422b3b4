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
import { type Destination, fetchHead, pushHead } from './push-site.js';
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
  site: Repository;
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
  const { site, destination, handoff, progress } = publishing;
  const { head, real } = destination;
  if (handoff.commit) await receiveCommit(publishing, handoff.commit);
  const requests = publishing.pullRequest ? new PullRequests({ ...destination, cwd: site.root }) : undefined;
  const known = await requests?.find();
  const open = known?.state === 'OPEN' ? known : undefined;
  const tip = await fetchHead(site, destination);
  const leave = (action: Publication['action'], request = open): Publication => ({
    action,
    commit: tip ?? null,
    pushed: false,
    pullRequest: request ? { url: request.url, draft: request.isDraft } : null,
  });

  // Once the real branch has a person's commits, moving on from them discards nothing.
  const isOurs = !tip || (await isSealed(site, tip)) || (await isAncestor(site, tip, real.commit));
  if (!handoff.commit) {
    if (!open || !isOurs || handoff.status !== 'up-to-date') return leave('none');
    await requests?.close(open, 'The base branch has this update now.');
    return leave('closed');
  }
  if (!isOurs) return leave('held');

  const isCurrent =
    tip !== undefined &&
    (await treeOf(site, tip)) === (await treeOf(site, handoff.commit)) &&
    (await isAncestor(site, handoff.onto, tip));
  const commit = isCurrent ? tip : handoff.commit;
  const draft = handoff.needsPerson;
  // Reports differ from run to run, in times alone. This line tells whether a body is about this very outcome.
  const stamp = `<!-- forkline ${commit} ${handoff.status} -->`;
  const proposal = { title: handoff.title, body: `${stamp}\n${handoff.report}`, draft };
  const isDescribed = (request: PullRequest | undefined): boolean => request?.body.includes(stamp) ?? false;
  if (isCurrent && (!requests || isDescribed(open))) return leave('unchanged');
  if (known?.state === 'CLOSED' && isDescribed(known)) return leave('declined', known);

  // Draft first: auto-merge must never see a commit that needs a person on a pull request that is ready.
  if (open && draft && !open.isDraft) await requests?.setDraft(open, true);
  if (!isCurrent) {
    progress(`Pushing ${head}`);
    await pushHead(site, head, commit, tip);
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
  { site, manifest, destination, handoff, folder, ciFiles }: Publishing,
  commit: string,
): Promise<void> {
  const { real } = destination;
  const onto = await resolveCommit(site, handoff.onto);
  if (!onto || !(await isAncestor(site, onto, real.commit)))
    throw describeBadHandoff(`The update was made on ${shortId(handoff.onto)}, which ${real.name} does not have here`);
  const { status, stderr } = await site.git.attempt([
    'fetch',
    '--quiet',
    '--no-tags',
    '--',
    locateBundle(folder),
    `${BUNDLE_REF}:${BUNDLE_REF}`,
  ]);
  if (status !== 0) throw describeBadHandoff(`git cannot read the bundle: ${stderr.split('\n')[0]}`);
  const isSound =
    (await resolveCommit(site, BUNDLE_REF)) === commit &&
    (await isSealed(site, commit)) &&
    (await isAncestor(site, onto, commit));
  if (!isSound) throw describeBadHandoff('The bundle does not hold the commit that was validated');

  const changed = (await diffTrees(site, onto, commit)).map(pathOf);
  const readManifest = async (side: string): Promise<string> =>
    JSON.stringify(readPackageKey(await site.objects.readFile(side, 'package.json')));
  if (
    changed.some((path) => isProtectedFile(path) && path !== STATE_FILE) ||
    changed.some((path) => isNamedManifest(manifest, path)) ||
    (await readManifest(onto)) !== (await readManifest(commit))
  )
    throw describeBadHandoff('The update changes the manifest, which no upgrade does');
  // Against the branch as it is now: the workflows of an old commit may have been removed for a reason.
  const pipelines = ciFiles
    ? []
    : (await diffTrees(site, real.commit, commit)).map(pathOf).filter(compileKeys(CI_FILES));
  if (pipelines.length === 0) return;
  throw refuse(
    'changes-ci-files',
    `The update changes ${listSome(pipelines)}, which a push would run with this repository's secrets. Nothing was pushed.`,
    'Take it with `forkline upgrade` in your own checkout, or give both stages --ci-files.',
  );
}
