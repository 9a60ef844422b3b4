import { accessSync, constants } from 'node:fs';
import { join, parse, relative, sep } from 'node:path';
import type { Options, PublicExplorerSync } from 'cosmiconfig';
import { readIfPresent, statIfPresent } from '../../system/files/store.js';
import { findBlockingParent, readWorkFile } from '../../system/files/work-tree.js';
import { findManifests, holdsManifest, type ManifestSource } from './load.js';

/** cosmiconfig ships no types for its explorer class. */
interface ExplorerModule {
  ExplorerSync: new (options: Partial<Options> & { moduleName: string }) => { search: PublicExplorerSync['search'] };
}

const MODULE_NAME = 'forkline';

/** The first of `places`, in `folder` itself, that holds a manifest. Nothing is executed, and no link is followed. */
export async function searchDisk(folder: string, places: readonly string[]): Promise<ManifestSource | undefined> {
  // cosmiconfig follows links, which upstream may have made, and passes over a file that it may not read. So it gets
  // the places before the first such file, and from there on they are read as git would store them.
  const reachable = places.filter((place) => !findBlockingParent(folder, place));
  const firstUnsafe = reachable.findIndex((place) => isLinkOrUnreadable(join(folder, place)));
  const safe = firstUnsafe === -1 ? reachable : reachable.slice(0, firstUnsafe);
  const found = await searchWithCosmiconfig(folder, safe);
  return found ?? (await findManifests(async (path) => readWorkFile(folder, path), reachable.slice(safe.length)))[0];
}

function isLinkOrUnreadable(file: string): boolean {
  const stats = statIfPresent(file);
  if (!stats) return false;
  try {
    accessSync(file, constants.R_OK);
    return stats.isSymbolicLink();
  } catch {
    return true;
  }
}

async function searchWithCosmiconfig(folder: string, places: readonly string[]): Promise<ManifestSource | undefined> {
  // `cosmiconfig()` first looks for settings of its own in the current folder, and executes `.config/config.js`,
  // which upstream can plant. The explorer class alone does not.
  const { ExplorerSync } = (await import('cosmiconfig/dist/ExplorerSync.js')) as unknown as ExplorerModule;

  // cosmiconfig hands a loader UTF-8 text, which ruins UTF-16, so the bytes are read again. They stay unparsed here,
  // and so cosmiconfig never sees an `$import` key to follow.
  const readSource = (filepath: string): ManifestSource => ({
    file: relative(folder, filepath).replaceAll(sep, '/'),
    content: readIfPresent(filepath) ?? Buffer.alloc(0),
  });
  const load = (filepath: string): object | null => {
    const source = readSource(filepath);
    const manifest = holdsManifest(source) ? source : null;
    // From a file called `package`, cosmiconfig takes only the key with our name.
    return parse(filepath).name === 'package' ? { [MODULE_NAME]: manifest } : manifest;
  };

  const found = new ExplorerSync({
    moduleName: MODULE_NAME,
    searchPlaces: [...places],
    // Only this folder: neither its parents nor the user's home.
    searchStrategy: 'none',
    loaders: { default: load },
    ignoreEmptySearchPlaces: false,
    transform: (result) => result,
  }).search(folder);
  if (!found?.isEmpty) return found?.config;

  // A blank file never reaches the loader. It is still the manifest, unless it is package.json.
  const blank = readSource(found.filepath);
  return holdsManifest(blank) ? blank : searchWithCosmiconfig(folder, places.slice(places.indexOf(blank.file) + 1));
}
