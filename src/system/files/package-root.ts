import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A file that ships with forkline, whether this runs from `src` or from the bundle. */
export function locateShipped(path: string): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'drivers', 'merge.sh')) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, path);
}

/** The project's `.pnp.cjs`, if forkline is its dependency under Yarn Plug'n'Play. Node cannot load us without it. */
export function locatePnpFile(): string | undefined {
  if (!process.versions.pnp) return undefined;
  try {
    return createRequire(import.meta.url).resolve('pnpapi');
  } catch {
    // Yarn started us, but this copy of forkline is installed elsewhere.
    return undefined;
  }
}

export function readVersion(): string {
  return (JSON.parse(readFileSync(locateShipped('package.json'), 'utf8')) as { version: string }).version;
}
