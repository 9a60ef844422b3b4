import { isAbsolute, resolve } from 'node:path';
import { findBase } from '../../plan/base.js';
import { describeUnmatchedRule } from '../../plan/notices.js';
import { traceMovedRules } from '../../project/follow-rules.js';
import { findManifests } from '../../project/manifest/load.js';
import { readRememberedManifest } from '../../project/named-manifest.js';
import { noticeOursAttributes } from '../../project/ours-attributes.js';
import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { findFollowedBranch } from '../../project/upstream.js';
import { findHandedRelease } from '../../sources/template/release/by-release.js';
import { readWorkFile } from '../../system/files/work-tree.js';
import { isShallow, resolveCommit } from '../../system/git/history.js';
import { readRemoteUrl } from '../../system/git/remote.js';
import { listTree } from '../../system/git/trees.js';
import { isSameRepository } from '../../system/text/same-repository.js';
import { quoteForShell } from '../../system/text/words.js';
import { type Diagnosis, diagnoseError, diagnoseWarning, INSTALL } from './diagnosis.js';

export async function* diagnoseManifest(project: Project): AsyncGenerator<Diagnosis> {
  const { repo, manifestFile, rules } = project;
  if (!manifestFile) return;
  const usual = await findManifests(async (path) => readWorkFile(repo.root, path));
  // Whoever names a manifest means the usual ones to be passed over.
  for (const { file } of project.namedManifest ? [] : usual.slice(1)) {
    yield diagnoseWarning(
      'manifest-shadowed',
      `${file} is ignored, because ${manifestFile} comes first.`,
      `Move its settings into ${manifestFile}.`,
    );
  }
  if (project.namedManifest && project.namedManifest !== readRememberedManifest(repo)) {
    const message = `The hooks and the merge driver were not told to obey ${manifestFile}.`;
    yield diagnoseWarning(
      'config-not-installed',
      message,
      `forkline install --config ${quoteForShell(resolve(repo.root, manifestFile))}`,
    );
  }
  const status = ['status', '--porcelain', '--ignored', '--', `:(literal)${manifestFile}`];
  if (!isAbsolute(manifestFile) && (await repo.git.text(status)) !== '') {
    const message = `${manifestFile} has uncommitted changes. Merges obey the committed manifest, and pre-push judges commits.`;
    yield diagnoseWarning('manifest-uncommitted', message, `git add ${manifestFile} && git commit`);
  }
  const head = await resolveCommit(repo, 'HEAD');
  const moved = head ? await traceMovedRules(project, head) : new Map<string, string>();
  const upstream = (await findFollowedBranch(project))?.commit;
  const theirs = upstream ? (await listTree(repo, upstream)).map(({ path }) => path) : [];
  const paths = [...(await repo.git.fields(['ls-files', '-z'])), ...theirs];
  for (const { key, matches } of rules.rules) {
    if (moved.has(key))
      yield diagnoseWarning('rule-moved', `${key} is now ${moved.get(key)}.`, `Rename its rule in ${manifestFile}.`);
    else if (!paths.some(matches)) {
      const { code, message, hints = [] } = describeUnmatchedRule(key, manifestFile);
      yield diagnoseWarning(code, message, hints.join(' '));
    }
  }
  for (const { code, message, hints = [] } of await noticeOursAttributes(project))
    yield diagnoseWarning(code, message, hints.join(' '));
}

export async function* diagnoseUpstream(project: Project): AsyncGenerator<Diagnosis> {
  const { repo, upstream } = project;
  const url = await readRemoteUrl(repo, upstream.remote);
  if (!url) {
    if (await findHandedRelease(project, 'HEAD')) return;
    yield diagnoseError(
      'no-upstream',
      `There is no remote called "${upstream.remote}".`,
      upstream.url ? INSTALL : 'forkline init <url>',
    );
    return;
  }
  if (upstream.url && !isSameRepository(url, upstream.url)) {
    const message = `The remote "${upstream.remote}" does not point to the manifest's upstream.url.`;
    yield diagnoseWarning('upstream-url-differs', message, `git remote set-url ${upstream.remote} ${upstream.url}`);
  }
  const [followed, head] = await Promise.all([findFollowedBranch(project), resolveCommit(repo, 'HEAD')]);
  if (!followed) {
    const message = `${upstream.remote}/${upstream.branch ?? 'HEAD'} has not been fetched, or no longer exists.`;
    yield diagnoseWarning('not-fetched', message, `git fetch ${upstream.remote}`);
  } else if (
    head &&
    !isShallow(repo) &&
    !(await findBase(repo, head, followed.commit, await readRemoteState(project, head)))
  ) {
    yield diagnoseError(
      'unrelated-history',
      `This project shares no history with ${followed.label}, and no base is committed.`,
      'forkline init',
    );
  }
}
