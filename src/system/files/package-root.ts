import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A file that ships with forkline, whether this runs from `src` or from the bundle. */
export function locateShipped(path: string): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'drivers', 'merge.sh')) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, path);
}

export function readVersion(): string {
  return (JSON.parse(readFileSync(locateShipped('package.json'), 'utf8')) as { version: string }).version;
}
