import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CommandRun } from '../../../report/result.js';
import { statIfPresent } from '../../../system/files/store.js';
import type { Repository } from '../../../system/git/repository.js';
import type { Failures } from './compare.js';
import { readJunitFailures } from './junit.js';
import { readPrintedFailures } from './tool-output.js';

const LARGEST_FILE = 128 * 1024 * 1024;
/** File times come from a coarser clock than `Date.now()`. */
const CLOCK_SLACK_MS = 10;

/** Reads a failed run's failures. Call it before the next check, which may overwrite the reports. */
export async function collectFailures(checkout: Repository, run: CommandRun, startedAt: number): Promise<Failures> {
  const output = withoutRoot(readText(run.log), checkout.root);
  const xmlFiles = await checkout.git.fields([
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude=node_modules',
    '--exclude=.venv',
    '--',
    '*.xml',
  ]);
  const reports = xmlFiles
    .map((path) => join(checkout.root, path))
    .filter((path) => (statIfPresent(path)?.mtimeMs ?? 0) >= startedAt - CLOCK_SLACK_MS)
    .map((path) => withoutRoot(readText(path), checkout.root));
  return { printed: readPrintedFailures(output), reported: [output, ...reports].flatMap(readJunitFailures) };
}

/** The merge and the baseline are in different folders, and tools print whole paths. */
export function withoutRoot(text: string, root: string): string {
  const spellings = [root, realpathSync(root)].flatMap((path) => [
    pathToFileURL(path).href,
    path,
    path.replaceAll('\\', '/'),
  ]);
  // The longest goes first: on macOS, `/private/tmp/a` ends with `/tmp/a`.
  return spellings
    .sort((a, b) => b.length - a.length)
    .reduce((rest, path) => rest.replaceAll(`${path}/`, '').replaceAll(`${path}\\`, '').replaceAll(path, '.'), text);
}

function readText(path: string): string {
  const stats = statIfPresent(path);
  return stats?.isFile() && stats.size <= LARGEST_FILE ? readFileSync(path, 'utf8') : '';
}
