import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { installInto } from '../../hooks/install/install.js';
import { sortTransforms } from '../../plan/transforms/idle-transforms.js';
import { listRenames } from '../../plan/transforms/transformer.js';
import { loadTransformer, readUpstreamTree } from '../../plan/upstream-tree.js';
import { isProtectedFile, STATE_FILE } from '../../project/manifest/own-files.js';
import type { Manifest } from '../../project/manifest/schema.js';
import type { Transforms } from '../../project/manifest/sections/template.js';
import { STATE_VERSION, serialiseState } from '../../project/manifest/state.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import { describeProject, type Project } from '../../project/project.js';
import { anchorUrl, connect } from '../../sources/template/connect.js';
import { chooseTransforms, requireValidName } from '../../sources/template/create/choose-transforms.js';
import { fillNewFolder } from '../../sources/template/create/claim-folder.js';
import { type EnvFile, planEnvFiles, writeEnvFiles } from '../../sources/template/create/env-files.js';
import { readTemplate, type Template } from '../../sources/template/create/read-template.js';
import { renameSettings } from '../../sources/template/create/rename-settings.js';
import { RELEASE_PACK } from '../../sources/template/release/keep-release.js';
import { ForklineError, refuse } from '../../system/errors.js';
import { createCommit, requireIdentity } from '../../system/git/commit.js';
import { Git, withoutGitLocation } from '../../system/git/git.js';
import { updateRef } from '../../system/git/history.js';
import { openRepository } from '../../system/git/repository.js';
import { FILE_MODE, listTree } from '../../system/git/trees.js';
import { editTree, type TreeEdit } from '../../system/git/write-tree.js';
import type { Notice } from '../../system/notice.js';
import { parseOverride } from '../../system/packages/detect.js';
import { stripCredentials } from '../../system/text/redact.js';
import { draftManifest } from '../shared/starter-manifest.js';
import { type Consent, type FirstInstall, installFirstTime, noticeOtherManager } from './first-install.js';

/** Commands that would run the template's code in later upgrades. */
export type ProposedCommands = Pick<Manifest, 'checks' | 'after'>;

export interface CreateOptions extends CommonOptions {
  /** The template's repository. */
  url: string;
  /** A new or empty folder. */
  dir: string;
  /** One that the template declares, or one of its branches. */
  variant?: string;
  /** The branch, tag or commit to start from. Default: the template's default branch. */
  ref?: string;
  /** Replaces the template's name. Default: the folder's name, if the template declares its own. */
  name?: string;
  /** Whether to adopt the commands that the template proposes, or a function that asks. Default: false. */
  acceptCommands?: boolean | ((proposed: ProposedCommands) => Promise<boolean>);
  /** Whether to install the dependencies, or a function that asks. Their scripts do not run. Default: false. */
  install?: Consent;
}

export interface CreateWithoutGitOptions extends CreateOptions {
  /** False writes the files, and makes no repository. */
  git?: boolean;
}

export interface CreateResult<Commit = string> {
  dir: string;
  /** The project's first commit, and the template's commit that it came from. No repository, no commit. */
  commit: Commit;
  base: string;
  remote: string;
  branch: string | null;
  variant: string | null;
  /** The variants that the template declares. */
  variants: string[];
  transforms: Transforms | null;
  /** Those of `transforms` that match something in the template. There is a notice for each of the others. */
  applied: Transforms;
  files: number;
  envFiles: EnvFile[];
  install: FirstInstall['install'];
  /** Null when the template proposes none. */
  proposedCommands: ProposedCommands | null;
  commandsAdopted: boolean;
  notices: Notice[];
}

const MANIFEST = 'forkline.json';

/** Makes a project from a template, ready to upgrade. It runs none of the template's code. */
export function create(options: CreateOptions & { git?: true }): Promise<CreateResult>;
export function create(options: CreateWithoutGitOptions): Promise<CreateResult<string | null>>;
export async function create(options: CreateWithoutGitOptions): Promise<CreateResult<string | null>> {
  if (options.config !== undefined) {
    throw refuse(
      'usage',
      'A new project always starts with forkline.json, so create takes no --config. Nothing was created.',
      'Move the manifest afterwards, and run: forkline install --config <file>',
    );
  }
  const here = resolveFolder(options);
  const dir = resolve(here, options.dir);
  const url = anchorUrl(options.url, here);
  if (options.name !== undefined) requireValidName(options.name);
  parseOverride(options.packageManager);
  return fillNewFolder(dir, async () => {
    const env = withoutGitLocation(options.env ?? process.env);
    await new Git(dir, env).run(['init', '--quiet']);
    const repo = await openRepository(dir, env);
    if (options.git !== false) await requireIdentity(repo);
    const project = describeProject(repo, undefined, options);
    await connect(project, url).catch(dropRemoteHints);
    const result = await scaffold(project, await readTemplate(project, options), { ...options, url });
    // The template is fetched and transformed in a repository, whether or not the user keeps it.
    if (options.git === false) rmSync(join(dir, '.git'), { recursive: true, maxRetries: 3 });
    return result;
  });
}

/** The usual hints name a remote, but that is removed with the folder when `create` fails. */
function dropRemoteHints(error: unknown): never {
  if (!(error instanceof ForklineError) || !error.code.startsWith('upstream-')) throw error;
  const hints = ['Nothing was created. Check that `git ls-remote <url>` lists its branches without a prompt.'];
  throw new ForklineError(error.code, error.message, { hints });
}

async function scaffold(
  blank: Project,
  template: Template,
  options: CreateWithoutGitOptions,
): Promise<CreateResult<string | null>> {
  const { repo } = blank;
  const { target, settings, branch } = template;
  const transforms = await chooseTransforms(blank, template, options);
  const project = { ...blank, manifest: { transforms } };
  const tree = await readUpstreamTree(project, target.commit);
  const entries = await listTree(repo, tree);
  const isTemplatesOwn = (path: string): boolean => isProtectedFile(path) || path === RELEASE_PACK;
  const files = entries.filter(({ path }) => !isTemplatesOwn(path));
  const removals = entries.flatMap(({ path }): TreeEdit[] => (isTemplatesOwn(path) ? [{ path, remove: true }] : []));
  const body = await editTree(repo, tree, removals);
  // The starter manifest is drafted from files on disk. read-tree refuses a path that would leave the folder.
  await repo.git.run(['read-tree', '--reset', '-u', '--no-recurse-submodules', body]);

  const { remote } = project.upstream;
  const starter = await draftManifest(project, { remote, url: stripCredentials(options.url), branch }, transforms);
  const transformer = await loadTransformer(project);
  const env = await planEnvFiles(repo, files, settings.env, transformer);
  // Checks run in a worktree, which has only the untracked files that the manifest lists.
  const copy = [...new Set([...(starter.copy ?? []), ...env.files.map(({ path }) => path)])];
  const { checks = starter.checks, after, ...defaults } = renameSettings(settings, transformer);
  const proposed = checks?.length || after ? { ...(checks?.length && { checks }), ...(after && { after }) } : null;
  const { acceptCommands = false } = options;
  const adopted =
    !!proposed && (typeof acceptCommands === 'function' ? await acceptCommands(proposed) : acceptCommands);
  const manifest: Manifest = {
    ...starter,
    ...defaults,
    rules: { ...starter.rules, ...defaults.rules },
    checks: [],
    ...(adopted && proposed),
    ...(copy.length > 0 && { copy }),
    packageManager: parseOverride(options.packageManager),
  };

  const upstream = { commit: target.commit, branch: target.branch, tag: target.tag };
  const whole = await editTree(repo, body, [
    ...env.ignores,
    { path: MANIFEST, mode: FILE_MODE, content: Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`) },
    { path: STATE_FILE, mode: FILE_MODE, content: serialiseState({ version: STATE_VERSION, upstream }) },
  ]);
  await repo.git.run(['read-tree', '--reset', '-u', '--no-recurse-submodules', whole]);
  const created = describeProject(repo, { file: MANIFEST, manifest }, options);
  const message = `Start from ${stripCredentials(options.url)}\n\nUpstream-Commit: ${target.commit}`;
  const { commit, notices } =
    options.git === false ? { commit: null, notices: [] } : await startHistory(created, whole, message);
  const envFiles = writeEnvFiles(repo.root, env);
  const sorted = await sortTransforms(repo, transforms ?? {}, [target.commit]);
  const paths = files.map(({ path }) => path);
  const installed = await installFirstTime(created, paths, options.install ?? false);
  return {
    dir: repo.root,
    commit,
    base: target.commit,
    remote,
    branch: branch ?? null,
    variant: template.variant ?? null,
    variants: Object.keys(settings.variants ?? {}),
    transforms: transforms ?? null,
    applied: sorted.matching,
    files: files.length,
    envFiles,
    install: installed.install,
    proposedCommands: proposed,
    commandsAdopted: adopted,
    notices: [
      ...notices,
      ...(template.notices ?? []),
      ...noticeLeadingDigit(transforms),
      ...sorted.notices,
      ...env.notices,
      ...noticeOtherManager(created),
      ...installed.notices,
    ],
  };
}

/** Makes the first commit, and installs the merge driver and hooks. */
async function startHistory(
  project: Project,
  tree: string,
  message: string,
): Promise<{ commit: string; notices: Notice[] }> {
  const commit = await createCommit(project.repo, { tree, parents: [], message });
  await updateRef(project.repo, { ref: 'HEAD', to: commit, expected: '', reason: 'create' });
  return { commit, notices: (await installInto(project)).notices };
}

function noticeLeadingDigit(transforms: Transforms | undefined): Notice[] {
  return listRenames(transforms ?? {})
    .filter(({ from, to }) => /^\d/.test(to) && !/^\d/.test(from))
    .map(({ from, to }) => ({
      code: 'name-starts-with-digit',
      message: `"${to}" starts with a digit, which breaks any identifier or variable that began with "${from}".`,
      hints: ['If the code has such names, create the project again with a --name that starts with a letter.'],
    }));
}
