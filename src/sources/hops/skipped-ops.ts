import type { FeatureRecord } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { listSome } from '../../system/text/words.js';
import { conformHop, type HopFile, parseHopFile } from './parse-hop.js';

/** The indexes of the operations that a skipped feature added to this hop. Adds to the project's notices. */
export async function findSkippedOps(project: Project, hop: HopFile, skips: FeatureRecord[]): Promise<number[]> {
  const serialiseOps = (file: HopFile): string[] => conformHop(file).ops.map((op) => JSON.stringify(op));
  const readOps = async (commit: string): Promise<string[]> => {
    const bytes = await project.repo.objects.readFile(commit, hop.file);
    // An earlier draft of the hop may be malformed, and then names no operation.
    const parse = async (content: Buffer): Promise<string[]> =>
      serialiseOps((await parseHopFile(hop.file, content)) as HopFile);
    return bytes ? parse(bytes).catch(() => []) : [];
  };
  const ops = serialiseOps(hop);
  const name = `The hop to ${hop.to}`;
  const indexes = new Set<number>();
  for (const { id, from, to } of skips) {
    const [before, after] = await Promise.all([readOps(from), readOps(to)]);
    const added = after.filter((op) => !before.includes(op));
    const found = ops.flatMap((op, i) => (added.includes(op) ? i : []));
    for (const index of found) indexes.add(index);
    if (found.length > 0) {
      const which = `operation${found.length > 1 ? 's' : ''} ${listSome(found.map((i) => String(i + 1)))}`;
      const message = `${name} runs without its ${which}, which came with the change that you skipped as ${id}.`;
      project.notices.push({ code: 'hop-skip-left-out', message });
    }
    if (added.some((op) => !ops.includes(op))) {
      const message = `${name} was rewritten after the change that you skipped as ${id}, and may bring some of it.`;
      project.notices.push({
        code: 'skip-inseparable',
        message,
        hints: ['See what it does: forkline upgrade --dry-run'],
      });
    }
  }
  return [...indexes];
}
