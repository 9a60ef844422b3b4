import { readModuleLinks } from '../../engine/index.js';
import { mapInBatches } from '../../system/batches.js';
import { readText } from '../../system/git/read-text.js';
import type { Repository } from '../../system/git/repository.js';
import type { Change, Entry } from '../../system/git/trees.js';
import { guessImports } from '../imports/guess-links.js';
import { hasExport, type Modules, SCRIPT } from '../imports/modules.js';
import type { Observation, Subject } from './subject.js';

/** SvelteKit and React Router generate these outside the source, and TypeScript's `rootDirs` lays them over it. */
const GENERATED_TYPES = /(^|\/)[$+]types(\/|\.js$|$)/;

/** Imports that lead nowhere and that neither side's version of the file had, so a person or a tool wrote them. */
export async function findNewDeadImports(
  { repo, plan, changes, edits, unresolved }: Subject,
  result: Modules,
  fromTheirs: Change[],
): Promise<Observation[]> {
  // A line merge writes no line of its own.
  const settled = plan.files.filter(({ outcome }) => outcome === 'settled' || outcome === 'conflict');
  const written = new Set([...edits.map(({ to }) => to?.path), ...settled.map(({ path }) => path)]);
  const upstream = new Map(fromTheirs.map(({ from, to }) => [to?.path, from]));
  const found = await mapInBatches(changes, async ({ from, to }) => {
    if (!to || !SCRIPT.test(to.path) || !written.has(to.path) || unresolved.has(to.path)) return [];
    return upstream.has(to.path) ? checkFile(repo, result, to, [from, upstream.get(to.path)]) : [];
  });
  return found.flat();
}

async function checkFile(
  repo: Repository,
  result: Modules,
  file: Entry,
  sides: (Entry | undefined)[],
): Promise<Observation[]> {
  const { path } = file;
  const text = await readText(repo, file);
  const earlier = (await Promise.all(sides.map((side) => readText(repo, side)))).flatMap(guessImports);
  const listEarlier = (specifier: string): typeof earlier => earlier.filter((one) => one.specifier === specifier);
  const isNew = (specifier: string, word: string): boolean =>
    !listEarlier(specifier).some(({ words }) => words.includes(word));
  const hasNews = guessImports(text).some(
    ({ specifier, words }) => listEarlier(specifier).length === 0 || words.some((word) => isNew(specifier, word)),
  );
  if (!hasNews) return [];

  const found: Observation[] = [];
  for (const { specifier, names, line } of (await readModuleLinks(path, text))?.imports ?? []) {
    const report = (message: string): number => found.push({ kind: 'broken-import', path, line, message });
    const isNewSpecifier = listEarlier(specifier).length === 0;
    const target = await result.resolve(path, specifier);
    if (target.kind === 'missing' && isNewSpecifier && !(await isGenerated(repo, target.stems)))
      report(`imports "${specifier}", which leads to no file; neither side had this import`);
    if (target.kind !== 'file') continue;
    for (const name of names.filter((one) => (one === 'default' ? isNewSpecifier : isNew(specifier, one)))) {
      if ((await hasExport(result, target.path, name)) !== false) continue;
      const links = await readModuleLinks(target.path, (await result.snapshot.read(target.path)) ?? '');
      const isModule = links && (!links.exports.open || links.imports.some((one) => one.names.length === 0));
      if (isModule && !links.exports.names.includes(name))
        report(`imports ${name} from "${specifier}", which does not export it; neither side had this import`);
    }
  }
  return found;
}

/** A file that git ignores is not in the tree, and may well exist when the project runs. */
async function isGenerated(repo: Repository, stems: string[]): Promise<boolean> {
  if (stems.some((stem) => GENERATED_TYPES.test(stem))) return true;
  const paths = stems
    .filter((stem) => !stem.startsWith('../'))
    .flatMap((stem) => [stem, ...['.ts', '.js', '.json', '/index.js'].map((end) => stem.replace(/\.js$/, '') + end)]);
  const input = paths.map((path) => `./${path}\0`).join('');
  return (await repo.git.attempt(['check-ignore', '--no-index', '--stdin', '-z'], { input })).status === 0;
}
