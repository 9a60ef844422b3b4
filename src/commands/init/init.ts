import { join, resolve } from 'node:path';
import { type Installation, installInto } from '../../hooks/install/install.js';
import { readFolderContents } from '../../plan/folder-trees.js';
import { findFurtherTemplate } from '../../project/folder.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import type { Transforms } from '../../project/manifest/sections/template.js';
import { parseState } from '../../project/manifest/state.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import { noticeOursAttributes } from '../../project/ours-attributes.js';
import { loadWorkTreeProject, openRepositoryFor, type Project } from '../../project/project.js';
import { focusOnUpstream } from '../../project/remote-state.js';
import type { Problem } from '../../report/result.js';
import { anchorUrl, connect } from '../../sources/template/connect.js';
import { type Finding, findOrigin } from '../../sources/template/find-origin.js';
import {
  findInheritedManifest,
  noticeConversion,
  readStartingRules,
} from '../../sources/template/inherited-manifest.js';
import type { Origin } from '../../sources/template/origin.js';
import { recordOrigin } from '../../sources/template/record-origin.js';
import { importFolder } from '../../sources/template/release/import-folder.js';
import { refuse } from '../../system/errors.js';
import { writeJson } from '../../system/files/store.js';
import { readWorkFile } from '../../system/files/work-tree.js';
import { resolveCommit } from '../../system/git/history.js';
import { branchPrefix } from '../../system/git/remote.js';
import type { Notice } from '../../system/notice.js';
import { stripCredentials } from '../../system/text/redact.js';
import { quoteForShell, shortId } from '../../system/text/words.js';
import { draftManifest } from '../shared/starter-manifest.js';
import { chooseFolder, type Placement } from './choose-folder.js';
import { recordFolder } from './record-folder.js';

export interface InitOptions extends CommonOptions {
  /** Upstream's repository. Not needed when the remote exists, or the manifest has `upstream.url`. */
  url?: string;
  /** The upstream commit or tag that the project came from, when its files cannot tell. */
  base?: string;
  /** In place of a repository: the release that the project came from, as a folder or a tarball. */
  fromDir?: string;
  /** The folder that holds the template, when its files cannot tell. `.` is the top of the repository. */
  into?: string;
}

export interface InitResult
  extends Pick<Origin, 'base' | 'confidence' | 'reasons' | 'candidates' | 'notices'>,
    Partial<Pick<Installation, 'driver' | 'hooks'>> {
  /** Null for a template that has no repository. */
  remote: string | null;
  branch: string | null;
  /** The folder that holds the template. Null for the top of the repository. */
  into: string | null;
  /** Null when there is none, and none was written. */
  manifest: string | null;
  manifestCreated: boolean;
  /** The rename and the left-out folders that were detected. A new manifest has them; a kept one does not. */
  transforms: Transforms | null;
  /** Files of the work tree that changed, and should be committed. */
  changedFiles: string[];
  /** Set when `base` is null. Only the remote was added. */
  problem?: Problem;
}

/** Adds and fetches the remote, finds the base, writes a manifest if there is none, and installs. Commits nothing. */
export async function init(options: InitOptions = {}): Promise<InitResult> {
  const repo = await openRepositoryFor(options);
  if (repo.bare) throw refuse('not-a-repository', `${repo.root} has no work tree.`, 'Run this in a checkout.');
  const [loaded, head] = await Promise.all([loadWorkTreeProject(repo, options), resolveCommit(repo, 'HEAD')]);
  const { origin, url, ...placement } = await locate(loaded, head, options);
  const { project, write: into } = placement;
  const { base, confidence, reasons, candidates, branch } = origin;
  const remote = url === undefined ? null : project.upstream.remote;
  const found = {
    base,
    confidence,
    reasons,
    candidates,
    remote,
    into: project.upstream.into ?? null,
    transforms: origin.transforms ?? null,
  };
  if (base === null) {
    const untouched = {
      branch: null,
      manifest: project.manifestFile ?? null,
      manifestCreated: false,
      changedFiles: [],
    };
    return { ...found, ...untouched, notices: origin.notices, problem: describeDoubt(origin, project, options) };
  }

  const converted = origin.copied && url ? await findInheritedManifest(project, base) : undefined;
  const manifestCreated = !!converted || project.manifestFile === undefined;
  const release = url === undefined ? { ours: head } : undefined;
  const followed = branch ?? origin.followed;
  const manifest = project.manifestFile ?? 'forkline.json';
  const source = url ? { url: stripCredentials(url), branch: followed } : {};
  const edited = manifestCreated
    ? [manifest]
    : await recordFolder(loaded, placement, { ...source, transforms: origin.transforms });
  const recorded = origin.record ? await recordOrigin(project, { ...origin, base }, release) : [];
  if (manifestCreated) {
    const upstream = remote ? { remote, ...source, into } : into && { into };
    const draft = await draftManifest(project, upstream || undefined, origin.transforms);
    const starting = readStartingRules(project.manifest, origin.transforms);
    writeJson(join(repo.root, manifest), { ...draft, ...starting, rules: { ...draft.rules, ...starting.rules } });
  } else if (remote && branch && branch !== origin.followed) {
    // With no branch in the manifest, this clone follows the one that the remote's HEAD names.
    await repo.git.run(['symbolic-ref', `${branchPrefix(remote)}HEAD`, branchPrefix(remote) + branch]);
  }
  const { focus } = await focusOnUpstream(project, parseState(readWorkFile(repo.root, STATE_FILE)));
  const { driver, hooks, ...installed } = await installInto(project);
  return {
    ...found,
    branch: followed ?? null,
    manifest,
    manifestCreated,
    driver,
    hooks,
    changedFiles: [...new Set([...edited, ...recorded, ...installed.changedFiles])],
    notices: [
      ...origin.notices,
      ...(converted ? [noticeConversion(shortId(converted))] : []),
      ...(focus && !manifestCreated
        ? [noticeFurtherUpstream(focus.remote, url)]
        : noticeGaps(converted ? { ...project, manifestFile: undefined } : project, origin, url)),
      ...(await noticeOursAttributes(project)),
      ...installed.notices,
    ],
  };
}

type Located = Finding & { followed?: string };

async function locate(
  project: Project,
  head: string | undefined,
  options: InitOptions,
): Promise<Placement & { origin: Located; url?: string }> {
  const { repo } = project;
  const folder = resolveFolder(options);
  if (options.fromDir !== undefined && (options.url ?? options.base) !== undefined) {
    throw refuse('usage', '--from-dir names the base, and takes no URL or --base.', 'See `forkline init --help`.');
  }
  // A project that was just copied, as by degit, has files but no commit.
  const present = { commit: head, tree: head ?? (await importFolder(repo, repo.root)) };
  if (options.fromDir !== undefined) {
    const { adoptRelease } = await import('../../sources/template/release/adopt-release.js');
    const path = resolve(folder, options.fromDir);
    const atTop = await adoptRelease(project, path, present.tree);
    const placed = await chooseFolder(project, { present, upstream: atTop.base ?? undefined }, options);
    const origin = placed.project.upstream.into
      ? await adoptRelease(placed.project, path, await readFolderContents(placed.project, present.tree))
      : atTop;
    return { ...placed, origin: { ...origin, record: true } };
  }
  const asked = forgetFirstBranch(project, options);
  const { url, target } = await connect(asked, options.url && anchorUrl(options.url, folder));
  const placed = await chooseFolder(asked, { present, upstream: target.commit }, options);
  const followed = target.branch ?? asked.upstream.branch;
  const distrustRecord = placed.project.upstream.into !== undefined && project.upstream.into === undefined;
  const origin = await findOrigin(placed.project, target, {
    present,
    followed,
    source: url,
    base: options.base,
    distrustRecord,
  });
  return { ...placed, origin: { ...origin, followed }, url };
}

/** In a monorepo a new remote is most likely another template, which need not have the first one's branch. */
function forgetFirstBranch(project: Project, options: InitOptions): Project {
  const { manifest, upstream, env } = project;
  const isListed =
    upstream.remote === (manifest.upstream?.remote ?? 'upstream') || findFurtherTemplate(manifest, upstream.remote);
  if (isListed || !(upstream.into ?? options.into)) return project;
  return { ...project, upstream: { ...upstream, branch: options.upstreamBranch || env.UPSTREAM_BRANCH } };
}

function describeDoubt({ confidence, candidates }: Origin, { upstream }: Project, { into }: InitOptions): Problem {
  const remote = upstream.remote === 'upstream' ? '' : ` --upstream-remote ${upstream.remote}`;
  const flag = into ? `${remote} --into ${quoteForShell(into)}` : remote;
  const choose = (commit: string): string => `forkline init${flag} --base ${commit}`;
  if (confidence === 'unsure') {
    return {
      code: 'base-unsure',
      message: 'Your files do not tell which upstream commit this project came from.',
      hints: [`Name it, for example: ${choose(shortId(candidates[0]?.commit ?? ''))}`],
    };
  }
  return {
    code: 'unrelated-history',
    message: `This project does not look like a copy of "${upstream.remote}".`,
    hints: [
      `If the URL is wrong: git remote remove ${upstream.remote}`,
      `If it is right, commit your files, or name the commit they came from: ${choose('<commit>')}`,
      ...(upstream.into ? [] : [`If it is in a folder of this repository: forkline init${remote} --into <folder>`]),
      'To start a new project from it: forkline create <url> <dir>',
    ],
  };
}

function noticeFurtherUpstream(remote: string, url: string | undefined): Notice {
  return {
    code: 'further-upstream',
    message: `"${remote}" is a further template, with a base of its own. The manifest still names the first.`,
    hints: [
      `To take its updates: forkline upgrade --upstream-remote ${remote}${url ? '' : ' --from-dir <new release>'}`,
    ],
  };
}

/** The user's manifest is not edited for these, so what it lacks is shown instead. */
function noticeGaps({ manifest, manifestFile }: Project, origin: Located, url: string | undefined): Notice[] {
  const { branch, followed, transforms, base } = origin;
  const notices: Notice[] = [];
  if (url && origin.copied && !branch) {
    notices.push({
      code: 'base-off-branch',
      message: `${shortId(base ?? '')} is not on "${followed}", the branch that this project follows.`,
      hints: ['If it should follow another, set upstream.branch in the manifest.'],
    });
  }
  const written = manifest.upstream?.url;
  const upstream = {
    ...(url && origin.copied && written !== stripCredentials(url) && { url: stripCredentials(url) }),
    ...(branch && branch !== followed && { branch }),
  };
  const lacking = {
    ...(Object.keys(upstream).length > 0 && { upstream }),
    ...(transforms && { transforms }),
    ...(origin.copied && !manifest.rules && !manifest.mustPreserve && readStartingRules(manifest, transforms)),
  };
  if (manifestFile && Object.keys(lacking).length > 0) {
    notices.push({
      code: 'manifest-lacks-settings',
      message: `${manifestFile} was kept as it is. Add these settings to it:`,
      hints: Object.entries(lacking).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`),
    });
  }
  return notices;
}
