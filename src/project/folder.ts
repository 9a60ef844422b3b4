import { normalisePath } from '../system/text/path-bytes.js';
import type { Manifest } from './manifest/schema.js';

// `into` is the folder of the repository that upstream's root maps to, such as `apps/shop`. It is undefined for the
// usual fork, whose root is upstream's root, and every function here then changes nothing.

/** A folder as people type it (`./apps/shop/`), as git spells it. Undefined for the top of the repository. */
export function normaliseFolder(typed: string | undefined): string | undefined {
  const folder = normalisePath(typed ?? '').replace(/\/$/, '');
  return folder === '' || folder === '.' ? undefined : folder;
}

/** Where one of upstream's paths lies in the repository. */
export function toForkPath(into: string | undefined, path: string): string {
  return into ? `${into}/${path}` : path;
}

/** The reverse of `toForkPath`, for a path in the folder. */
export function toUpstreamPath(into: string | undefined, path: string): string {
  return into && isInFolder(into, path) ? path.slice(into.length + 1) : path;
}

export function isInFolder(into: string | undefined, path: string): boolean {
  return !into || path.startsWith(`${into}/`);
}

/** The manifest's entry under `upstreams` for this remote, if it is a further template. */
export function findFurtherTemplate(
  { upstreams = {} }: Manifest,
  remote: string,
): NonNullable<Manifest['upstreams']>[string] | undefined {
  return Object.hasOwn(upstreams, remote) ? upstreams[remote] : undefined;
}

/** The folder of every template that the manifest puts in one, by remote. */
export function listTemplateFolders({ upstream, upstreams }: Manifest): Map<string, string> {
  const templates = Object.entries({ [upstream?.remote ?? 'upstream']: upstream, ...upstreams });
  return new Map(
    templates.flatMap(([remote, template]) => {
      const folder = normaliseFolder(template?.into);
      return folder ? [[remote, folder] as const] : [];
    }),
  );
}
