import type { Manager } from './lockfiles.js';

/** A lockfile's format: Yarn has two. */
export type Format = Manager | 'berry';

const JS = 'dependencies devDependencies optionalDependencies peerDependencies workspaces';
const PNPM_SETTINGS = `overrides packageExtensions patchedDependencies ignoredOptionalDependencies configDependencies
  catalog catalogs autoInstallPeers dedupePeers excludeLinksFromLockfile injectWorkspacePackages peersSuffixMaxLength`;
const PNPM = `${JS} dependenciesMeta resolutions publishConfig.directory ${PNPM_SETTINGS.replace(/\S+/g, 'pnpm.$&')}`;
const PYTHON = `project.dependencies project.optional-dependencies project.requires-python project.dynamic
  dependency-groups`;

/** For each format and file, the dotted paths of the fields that reach the lockfile. */
const FIELDS: Record<Format, Record<string, string>> = {
  npm: {
    'package.json': `${JS} name version license engines bin os cpu overrides peerDependenciesMeta bundleDependencies
      bundledDependencies`,
  },
  pnpm: { 'package.json': PNPM, 'package.yaml': PNPM, 'pnpm-workspace.yaml': `packages ${PNPM_SETTINGS}` },
  yarn: { 'package.json': `${JS} resolutions` },
  berry: {
    'package.json': `${JS} name bin resolutions dependenciesMeta peerDependenciesMeta`,
    '.yarnrc.yml': 'packageExtensions catalog catalogs compressionLevel',
  },
  bun: {
    'package.json': `${JS} name bin overrides resolutions peerDependenciesMeta patchedDependencies trustedDependencies
      catalog catalogs`,
  },
  // The fields of Composer's content-hash, and its platform overrides.
  composer: {
    'composer.json': `name version require require-dev conflict replace provide minimum-stability prefer-stable
      repositories extra config.platform`,
  },
  cargo: {
    'Cargo.toml': `package.name package.version dependencies dev-dependencies build-dependencies dev_dependencies
      build_dependencies target features patch replace workspace.members workspace.exclude workspace.dependencies
      workspace.package.version`,
  },
  uv: { 'pyproject.toml': `${PYTHON} project.name project.version build-system.build-backend tool.uv`, 'uv.toml': '*' },
  poetry: {
    'pyproject.toml': `${PYTHON} tool.poetry.dependencies tool.poetry.dev-dependencies tool.poetry.group
      tool.poetry.source tool.poetry.extras`,
  },
  bundler: {},
};

/** Undefined if the file has no bearing on the lockfile. `*` stands for the whole file. */
export function listRecordedFields(format: Format, fileName: string, isMember: boolean): string[] | undefined {
  if (!Object.hasOwn(FIELDS[format], fileName)) return undefined;
  const fields = FIELDS[format][fileName]?.split(/\s+/) ?? [];
  if (!isMember || fileName !== 'package.json') return fields;
  // These decide whether a workspace is linked or fetched; pnpm links by `workspace:` and name alone.
  return format === 'pnpm' ? [...fields, 'name'] : [...fields, 'name', 'version'];
}
