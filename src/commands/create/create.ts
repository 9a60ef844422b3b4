import { resolve } from 'node:path';
import { installInto } from '../../hooks/install/install.js';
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
import { stripCredentials } from '../../system/text/redact.js';
import { draftManifest } from '../shared/starter-manifest.js';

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
}

export interface CreateResult {
  dir: string;
  /** The project's first commit, and the template's commit that it came from. */
  commit: string;
  base: string;
  remote: string;
  branch: string | null;
  variant: string | null;
  /** The variants that the template declares. */
  variants: string[];
  transforms: Transforms | null;
  files: number;
  /** Null when the template proposes none. */
  proposedCommands: ProposedCommands | null;
  commandsAdopted: boolean;
  notices: Notice[];
}

const MANIFEST = 'forkline.json';

/** Makes a project from a template, ready to upgrade. It runs none of the template's code. */
export async function create(options: CreateOptions): Promise<CreateResult> {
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
  return fillNewFolder(dir, async () => {
    const env = withoutGitLocation(options.env ?? process.env);
    await new Git(dir, env).run(['init', '--quiet']);
    const repo = await openRepository(dir, env);
    await requireIdentity(repo);
    const project = describeProject(repo, undefined, options);
    await connect(project, url).catch(dropRemoteHints);
    return scaffold(project, await readTemplate(project, options), { ...options, url });
  });
}

/** The usual hints name a remote, but that is removed with the folder when `create` fails. */
function dropRemoteHints(error: unknown): never {
  if (!(error instanceof ForklineError) || !error.code.startsWith('upstream-')) throw error;
  const hints = ['Nothing was created. Check that `git ls-remote <url>` lists its branches without a prompt.'];
  throw new ForklineError(error.code, error.message, { hints });
}

async function scaffold(blank: Project, template: Template, options: CreateOptions): Promise<CreateResult> {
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
  const { checks = starter.checks, after, ...defaults } = renameSettings(settings, await loadTransformer(project));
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
  };

  const upstream = { commit: target.commit, branch: target.branch, tag: target.tag };
  const whole = await editTree(repo, body, [
    { path: MANIFEST, mode: FILE_MODE, content: Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`) },
    { path: STATE_FILE, mode: FILE_MODE, content: serialiseState({ version: STATE_VERSION, upstream }) },
  ]);
  await repo.git.run(['read-tree', '--reset', '-u', '--no-recurse-submodules', whole]);
  const message = `Start from ${stripCredentials(options.url)}\n\nUpstream-Commit: ${target.commit}`;
  const commit = await createCommit(repo, { tree: whole, parents: [], message });
  await updateRef(repo, { ref: 'HEAD', to: commit, expected: '', reason: 'create' });
  const { notices } = await installInto(describeProject(repo, { file: MANIFEST, manifest }, options));
  return {
    dir: repo.root,
    commit,
    base: target.commit,
    remote,
    branch: branch ?? null,
    variant: template.variant ?? null,
    variants: Object.keys(settings.variants ?? {}),
    transforms: transforms ?? null,
    files: files.length,
    proposedCommands: proposed,
    commandsAdopted: adopted,
    notices: [...notices, ...(template.notices ?? []), ...noticeLeadingDigit(transforms)],
  };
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
