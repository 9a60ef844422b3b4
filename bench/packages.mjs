import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { SCRATCH } from './measure.mjs';

// As in a real project, most packages and files are small, and a few are large. These average 47 files, of 7 kB.
const FILE_COUNTS = [5, 6, 8, 5, 12, 7, 20, 9, 48, 350];
const FILE_BYTES = [200, 400, 600, 900, 1200, 2000, 3000, 5000, 9000, 48_000];
const FILES_PER_FOLDER = 10;

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Our own source, which packs about as well as anyone's. */
function readFilling() {
  const files = readdirSync(here('../src'), { recursive: true }).filter((file) => file.endsWith('.ts'));
  return Buffer.concat(files.map((file) => readFileSync(join(here('../src'), file))));
}

function pack(files) {
  const blocks = files.flatMap(([path, content]) => {
    const header = Buffer.alloc(512);
    new Header({ path: `package/${path}`, size: content.length, mode: 0o644, type: 'File' }).encode(header);
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]), { level: 1 });
}

/** Starts a registry of generated packages. `publish` gives the package's entry for a lockfile. */
export async function startRegistry() {
  const folder = mkdtempSync(join(SCRATCH, 'registry-'));
  const server = spawn(process.execPath, [here('registry.mjs'), folder], { stdio: ['pipe', 'pipe', 'inherit'] });
  const url = `http://127.0.0.1:${Number(await once(server.stdout, 'data'))}`;
  const filling = readFilling();

  function publish(name, number, dependencies) {
    const manifest = { name, version: '1.0.0', dependencies };
    const sources = Array.from({ length: FILE_COUNTS[number % 10] - 1 }, (_, i) => {
      const start = ((number * 131 + i) * 7919) % (filling.length - Math.max(...FILE_BYTES));
      const content = filling.subarray(start, start + FILE_BYTES[(i + Math.floor(number / 10)) % 10]);
      return [i < 4 ? `file${i}.js` : `lib/part${Math.floor(i / FILES_PER_FOLDER)}/file${i}.js`, content];
    });
    const tarball = pack([['package.json', Buffer.from(JSON.stringify(manifest))], ...sources]);
    const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
    const resolved = `${url}/${name}/-/${name}-1.0.0.tgz`;
    const versions = { '1.0.0': { ...manifest, dist: { tarball: resolved, integrity } } };
    writeFileSync(join(folder, `${name}-1.0.0.tgz`), tarball);
    writeFileSync(join(folder, name), JSON.stringify({ name, versions, 'dist-tags': { latest: '1.0.0' } }));
    return { version: '1.0.0', resolved, integrity, dependencies };
  }
  return { url, publish, stop: () => server.stdin.end() };
}
