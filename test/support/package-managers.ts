import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export type TestManager = 'npm' | 'pnpm' | 'pnpm12' | 'yarn' | 'berry' | 'bun';
export type PackageJson = { name: string; version: string } & Record<string, unknown>;

export const LOCKFILE_OF = {
  npm: 'package-lock.json',
  pnpm: 'pnpm-lock.yaml',
  pnpm12: 'pnpm-lock.yaml',
  yarn: 'yarn.lock',
  berry: 'yarn.lock',
  bun: 'bun.lock',
};

/** A lockfile that pins nothing yet. */
export const EMPTY_LOCKFILE = {
  npm: '{}\n',
  pnpm: "lockfileVersion: '9.0'\n",
  pnpm12: "lockfileVersion: '9.0'\n",
  yarn: '',
  berry: '',
  bun: '{ "lockfileVersion": 1, "workspaces": { "": {} }, "packages": {} }\n',
};

export const TOOLS = fileURLToPath(new URL('../tools/node_modules', import.meta.url));

/** Writes files under a folder; an object becomes JSON. */
export function writeFiles(root: string, files: Record<string, string | Uint8Array | object>): void {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    const raw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(join(root, path), raw ? content : `${JSON.stringify(content, null, 2)}\n`);
  }
}

/** A package tarball whose main file exports its version, for a `file:` dependency or a registry. */
export function packTarball(manifest: PackageJson): Buffer {
  const folder = mkdtempSync(join(tmpdir(), 'forkline-pack-'));
  try {
    writeFiles(folder, {
      'package/package.json': manifest,
      'package/index.js': `module.exports = '${manifest.version}';`,
    });
    execFileSync('tar', ['-czf', 'package.tgz', 'package'], { cwd: folder });
    return readFileSync(join(folder, 'package.tgz'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export interface Registry {
  url: string;
  publish(...manifests: PackageJson[]): void;
  close(): void;
}

/** A registry on the loopback address. It shares the test's event loop, so run managers asynchronously. */
export async function startRegistry(): Promise<Registry> {
  const documents = new Map<string, string | Buffer>();
  const releases = new Map<string, Record<string, object>>();
  const server = createServer((request, response) => {
    const body = documents.get(decodeURIComponent(request.url ?? ''));
    response.writeHead(body ? 200 : 404, { 'cache-control': 'no-store' }).end(body ?? '{"error":"not found"}');
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  function publish(manifest: PackageJson): void {
    const { name, version } = manifest;
    const path = `/${name}/-/${name.split('/').at(-1)}-${version}.tgz`;
    const tarball = packTarball(manifest);
    const dist = {
      tarball: url + path,
      shasum: createHash('sha1').update(tarball).digest('hex'),
      integrity: `sha512-${createHash('sha512').update(tarball).digest('base64')}`,
    };
    const versions = { ...releases.get(name), [version]: { ...manifest, dist } };
    // Some managers hold back releases that are new or undated.
    const time = Object.fromEntries(Object.keys(versions).map((each) => [each, '2020-01-01T00:00:00.000Z']));
    releases.set(name, versions);
    documents.set(path, tarball);
    documents.set(`/${name}`, JSON.stringify({ name, versions, time, 'dist-tags': { latest: version } }));
  }

  return {
    url,
    publish: (...manifests) => manifests.forEach(publish),
    close: () => server.close().closeAllConnections(),
  };
}

/**
 * A whole environment with the real manager on PATH and every cache under `home`. Without a registry it points at
 * a closed loopback port, so only `file:` dependencies resolve.
 */
export function createManagerEnv(
  manager: TestManager,
  home: string,
  registry = 'http://127.0.0.1:9',
): NodeJS.ProcessEnv {
  const bin = join(home, `bin-${manager}`);
  const programs = { pnpm: 'pnpm/bin/pnpm.cjs', yarn: `${manager === 'berry' ? 'yarn-berry' : 'yarn'}/bin/yarn.js` };
  mkdirSync(bin, { recursive: true });
  for (const [name, script] of Object.entries(programs)) {
    const words = `"${process.execPath}" "${join(TOOLS, script)}"`;
    writeFileSync(join(bin, name), `#!/bin/sh\nexec ${words} "$@"\n`, { mode: 0o755 });
    writeFileSync(join(bin, `${name}.cmd`), `@${words} %*\r\n`);
  }
  // With install scripts off, these programs stay in the package for this platform.
  const platform = `${process.platform}-${process.arch}`;
  const native = {
    pnpm12: ['pnpm', `@pnpm/exe.${platform}/pnpm`],
    bun: ['bun', `@oven/bun-${platform.replace('arm64', 'aarch64')}/bin/bun`],
  }[manager];
  if (native)
    writeFileSync(join(bin, native[0]), `#!/bin/sh\nexec "${join(TOOLS, native[1])}" "$@"\n`, { mode: 0o755 });
  const yarn =
    manager === 'berry'
      ? {
          YARN_NPM_REGISTRY_SERVER: registry,
          YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1',
          YARN_ENABLE_TELEMETRY: 'false',
          YARN_ENABLE_HARDENED_MODE: 'false',
          YARN_NODE_LINKER: 'node-modules',
        }
      : { YARN_REGISTRY: registry, YARN_DISABLE_SELF_UPDATE_CHECK: 'true' };
  return {
    PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
    HOME: home,
    USERPROFILE: home,
    SystemRoot: process.env.SystemRoot,
    CI: 'true',
    npm_config_registry: registry,
    pnpm_config_registry: registry,
    npm_config_update_notifier: 'false',
    npm_config_fetch_retries: '0',
    ...yarn,
  };
}
