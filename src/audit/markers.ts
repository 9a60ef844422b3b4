import { compileKeys } from '../project/manifest/globs.js';
import type { Manifest } from '../project/manifest/schema.js';
import { mapInBatches } from '../system/batches.js';
import { findMarkerLines, type MarkerLine } from './marker-lines.js';
import type { Snapshot, Violation } from './types.js';

export interface MarkerSearch {
  paths: string[];
  /** Trees whose own markers are meant to be there, such as upstream's. Asked only when markers are found. */
  listTrusted: () => Promise<Snapshot[]>;
}

/** Conflict markers in these files, other than those that a trusted tree has too. Needs no git. */
export async function findLeftoverMarkers(
  snapshot: Snapshot,
  manifest: Manifest,
  search: MarkerSearch,
): Promise<Violation[]> {
  const allowed = compileKeys(manifest.allowMarkers);
  const paths = search.paths.filter((path) => !allowed(path));
  let trusted: Promise<Snapshot[]> | undefined;
  const found = await mapInBatches(paths, async (path): Promise<Violation[]> => {
    const markers = findMarkerLines((await snapshot.read(path)) ?? Buffer.of());
    if (markers.length === 0) return [];
    trusted ??= search.listTrusted();
    const [first] = subtract(markers, await Promise.all((await trusted).map((tree) => readTrustedMarkers(tree, path))));
    return first ? [{ kind: 'conflict-markers', path, pattern: first.text, line: first.line }] : [];
  });
  return found.flat();
}

/** The markers of the file at `path`; where the tree has no such file, of those with its name, since it may have moved. */
async function readTrustedMarkers(tree: Snapshot, path: string): Promise<MarkerLine[]> {
  const content = await tree.read(path);
  if (content) return findMarkerLines(content);
  const nameOf = (file: string): string => file.slice(file.lastIndexOf('/') + 1);
  const sameName = (await tree.list()).filter((other) => nameOf(other) === nameOf(path)).slice(0, 20);
  return (await Promise.all(sameName.map((other) => tree.read(other)))).flatMap((other) =>
    other ? findMarkerLines(other) : [],
  );
}

/** A marker line is excused as often as any one trusted version has it. */
function subtract(markers: MarkerLine[], trusted: MarkerLine[][]): MarkerLine[] {
  const seen = new Map<string, number>();
  return markers.filter(({ text }) => {
    seen.set(text, (seen.get(text) ?? 0) + 1);
    return trusted.every((version) => version.filter((marker) => marker.text === text).length < (seen.get(text) ?? 0));
  });
}
