// Copies one installed file, folder or link, so that nothing in the copy leads back to the original.
import {
  constants,
  copyFileSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  type Stats,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

/** The checkout that is copied from, and the one in which the copy will end up. Both are real paths. */
export interface Roots {
  from: string;
  to: string;
}

const LAUNCHER = /\/\.?bin\/[^/]+$/;
const LAUNCHER_BYTES = 64 * 1024;
/** Shares the file's blocks until one side is written, where the file system can. It is never a hard link. */
const COPY_MODE = constants.COPYFILE_FICLONE | constants.COPYFILE_EXCL;

export function copyEntry(source: string, copy: string, stats: Stats, roots: Roots): void {
  if (stats.isDirectory()) mkdirSync(copy);
  else if (stats.isSymbolicLink()) symlinkSync(redirectLink(source, roots), copy, 'junction');
  else if (!stats.isFile()) throw new Error(`${relative(roots.from, source)} is not an ordinary file`);
  else {
    copyFileSync(source, copy, COPY_MODE);
    if (stats.size < LAUNCHER_BYTES && LAUNCHER.test(source)) redirectLauncher(source, copy, roots);
    // Yarn 1 tells by its time that a file need not be installed again.
    utimesSync(copy, stats.atimeMs / 1000, stats.mtimeMs / 1000);
  }
}

function redirectLink(link: string, { from, to }: Roots): string {
  const target = resolve(dirname(link), readlinkSync(link));
  const inCheckout = relative(from, target);
  // `npm link` and its like make such links, and they may well come back into the checkout.
  if (inCheckout.split(sep)[0] === '..' || isAbsolute(inCheckout)) {
    throw new Error(`${relative(from, link)} is a link that leads out of the checkout`);
  }
  // A link to a folder on Windows is always absolute.
  return process.platform === 'win32' ? join(to, inCheckout) : relative(dirname(link), target) || '.';
}

/** pnpm writes whole paths into the scripts that start a package's programs. */
function redirectLauncher(source: string, copy: string, { from, to }: Roots): void {
  const text = readFileSync(source, 'utf8');
  const firstPath = /^\s*export NODE_PATH="(\/[^:"]*)/m.exec(text)?.[1];
  if (firstPath && !firstPath.startsWith(from + sep) && source.includes('/.bin/')) {
    throw new Error('they were installed in another folder');
  }
  if (text.includes(from + sep)) writeFileSync(copy, text.split(from + sep).join(to + sep));
}
