import { join } from 'node:path';
import { compileTransforms } from '../../plan/transforms/transformer.js';
import type { Manifest } from '../../project/manifest/schema.js';
import type { Transforms } from '../../project/manifest/sections/template.js';
import type { Project } from '../../project/project.js';
import { readTextIfPresent } from '../../system/files/store.js';
import { branchPrefix } from '../../system/git/remote.js';
import { hashBlob } from '../../system/git/write-tree.js';
import type { Notice } from '../../system/notice.js';
import { renameSettings } from './create/rename-settings.js';

/**
 * Returns the manifest's blob id if it is an unedited copy of the template's own. Such a manifest has nothing of the
 * user's, so it is safe to replace.
 */
export async function findInheritedManifest(project: Project, base: string): Promise<string | undefined> {
  const { repo, manifest, manifestFile, upstream } = project;
  if (manifestFile !== 'forkline.json' || !manifest.template) return undefined;
  if (Object.keys(manifest).some((key) => key !== 'template' && key !== '$schema')) return undefined;
  const text = readTextIfPresent(join(repo.root, manifestFile)) ?? '';
  // The manifest is ignored when the base is chosen, so it may come from a later commit. Search all of upstream's
  // history.
  const objects = ['rev-list', '--objects', '--full-history', `--glob=${branchPrefix(upstream.remote)}*`, base];
  const known = await repo.git.text([...objects, '--', manifestFile]);
  const ids = [text, text.replaceAll('\r\n', '\n')].map((form) => hashBlob(Buffer.from(form), base));
  return ids.find((oid) => known.includes(oid));
}

/** The rules that a `template` section gives new projects, in the project's own spelling. */
export function readStartingRules(
  { template = {}, transforms: own }: Manifest,
  transforms: Transforms | undefined,
): Pick<Manifest, 'rules' | 'mustPreserve' | 'mustNotAppear'> {
  const {
    rules = {},
    mustPreserve = [],
    mustNotAppear,
  } = renameSettings(template, compileTransforms({ ...own, ...transforms }));
  return {
    ...(Object.keys(rules).length > 0 && { rules }),
    ...(mustPreserve.length > 0 && { mustPreserve }),
    ...(mustNotAppear && { mustNotAppear }),
  };
}

export function noticeConversion(blob: string): Notice {
  return {
    code: 'manifest-converted',
    message: "forkline.json was the template's own. Yours replaces it, with the template's rules but not its commands.",
    hints: [`To read the old one: git show ${blob}`],
  };
}
