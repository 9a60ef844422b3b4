import { createReadStream } from 'node:fs';
import { Parser, type ReadEntry } from 'tar';
import { type ForklineError, messageOf, refuse } from '../../../system/errors.js';
import { FILE_MODE } from '../../../system/git/trees.js';
import { listParents } from '../../../system/text/path-bytes.js';

export interface PackedFile {
  path: string;
  mode: string;
  content: Buffer;
}

/** Limits on the unpacked size, far above what any template needs. */
const LIMITS = { bytes: 1024 ** 3, entries: 200_000 };

const LINK_MODE = '120000';

/** git's own folder under any spelling that some disk accepts, and what macOS adds to an archive. */
const SKIPPED = /(^|\/)(\.git[. ]*|git~1|__MACOSX|\._[^/]*)(\/|$)/i;

function describeBadRelease(file: string, problem: string): ForklineError {
  return refuse(
    'bad-release',
    `${file} ${problem}. Nothing was changed.`,
    'Give a folder, or a .tar, .tar.gz or .tgz file. Unpack any other kind of archive first.',
  );
}

/** The files and links of a tarball, in memory. Nothing is written to disk. */
export async function readTarball(file: string): Promise<PackedFile[]> {
  const files = new Map<string, PackedFile>();
  const seen = { bytes: 0, entries: 0 };
  const toPath = (name: string): string => {
    const parts = name.split('/').filter((part) => part !== '' && part !== '.');
    if (/^([/\\]|[a-z]:)|(^|[/\\])\.\.([/\\]|$)/i.test(name)) throw new Error(`${name} lies outside the release`);
    return parts.join('/');
  };
  const take = (entry: ReadEntry, content: Buffer): void => {
    const path = toPath(entry.path);
    if (path === '' || SKIPPED.test(path)) return;
    if (entry.type === 'SymbolicLink') {
      files.set(path, { path, mode: LINK_MODE, content: Buffer.from(entry.linkpath ?? '') });
    } else if (entry.type === 'Link') {
      const original = files.get(toPath(entry.linkpath ?? ''));
      if (!original) throw new Error(`${path} is a hard link to a file that it lacks`);
      files.set(path, { ...original, path });
    } else if (/File$/.test(entry.type)) {
      files.set(path, { path, mode: (entry.mode ?? 0) & 0o100 ? '100755' : FILE_MODE, content });
    }
  };

  const source = createReadStream(file);
  await new Promise<void>((resolve, reject) => {
    const parser = new Parser({ strict: true });
    parser.on('entry', (entry: ReadEntry) => {
      seen.bytes += entry.size;
      if (seen.bytes > LIMITS.bytes || ++seen.entries > LIMITS.entries) {
        return parser.abort(new Error(`it holds more than 1 GB, or more than ${LIMITS.entries} files`));
      }
      const chunks: Buffer[] = [];
      entry.on('end', () => {
        try {
          take(entry, Buffer.concat(chunks));
        } catch (error) {
          reject(error);
        }
      });
      entry.on('data', (chunk) => chunks.push(chunk));
    });
    parser.on('error', reject).on('end', resolve);
    source.on('error', reject).pipe(parser as unknown as NodeJS.WritableStream);
  })
    .catch((error) => {
      throw describeBadRelease(file, `is not a usable tarball: ${messageOf(error).replace(/^TAR_\w+: /, '')}`);
    })
    .finally(() => source.destroy());

  const buried = [...files.keys()].find((path) => listParents(path).some((parent) => files.has(parent)));
  if (buried) throw describeBadRelease(file, `is not a usable tarball: ${buried} lies behind a link or a file`);
  return [...files.values()];
}
