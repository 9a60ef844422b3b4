import { isAbsolute, resolve } from 'node:path';
import { readManifestFile } from '../../project/find-manifest.js';
import { findFurtherTemplate } from '../../project/folder.js';
import { addSettings } from '../../project/manifest/change-rules.js';
import type { Transforms } from '../../project/manifest/sections/template.js';
import type { Project } from '../../project/project.js';
import { moveRecordedPaths } from '../../sources/template/record-origin.js';
import { writeAtomically } from '../../system/files/store.js';
import type { Placement } from './choose-folder.js';

/**
 * The one edit that `init` makes to the user's manifest: without the folder, an upgrade would change the wrong files. A
 * new entry under `upstreams` also gets what was `found` about its template. Returns the files to commit.
 */
export async function recordFolder(
  before: Project,
  { project, write: into, further }: Placement,
  { transforms, ...source }: { url?: string; branch?: string; transforms?: Transforms },
): Promise<string[]> {
  const { repo, upstream, manifestFile: file } = project;
  const content = file && readManifestFile(repo, file);
  if (!into || !file || !content) return [];
  const isNew = further && !findFurtherTemplate(before.manifest, upstream.remote);
  const section = further ? ['upstreams', upstream.remote] : ['upstream'];
  const settings = isNew ? { ...source, into, transforms } : { into };
  writeAtomically(resolve(repo.root, file), await addSettings({ file, content }, section, settings));
  const moved = await moveRecordedPaths(project, isNew ? undefined : before.upstream.into);
  return isAbsolute(file) ? moved : [file, ...moved];
}
