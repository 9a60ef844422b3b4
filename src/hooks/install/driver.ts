import { join } from 'node:path';
import { readTextIfPresent } from '../../system/files/store.js';
import { readConfig, readLocalConfig, setLocalConfig } from '../../system/git/config.js';
import { DRIVER_NAME } from '../../system/git/merge-tree.js';
import type { Repository } from '../../system/git/repository.js';

// A driver that cannot start leaves our file without markers, and `git add` would then lose the other side.
// So the fallback is in the setting itself, and the path is relative, which survives moving the repository.
const DRIVER = [
  // biome-ignore lint/suspicious/noTemplateCurlyInString: this is sh
  'forkline_bin=${GIT_DIR:-.git}/forkline/bin',
  '[ -f "$forkline_bin/merge.sh" ] || forkline_bin=$(git rev-parse --git-common-dir)/forkline/bin',
  'set -- %O %A %B %L %P %S %X %Y',
  '[ ! -f "$forkline_bin/merge.sh" ] || . "$forkline_bin/merge.sh"',
  'echo "forkline: the merge driver is missing, so git merges alone. Run: forkline install" >&2',
  'git merge-file --marker-size="$4" -L ours -L base -L theirs "$2" "$1" "$3" || exit 1',
].join('; ');

const SETTINGS: Record<string, string> = {
  // The command is set first: git refuses every merge while a driver is named but has none.
  [`merge.${DRIVER_NAME}.driver`]: DRIVER,
  [`merge.${DRIVER_NAME}.name`]: 'forkline: path rules for merges from upstream',
  // When there are several merge bases, git first merges them with each other. No rule applies to that.
  [`merge.${DRIVER_NAME}.recursive`]: 'text',
};

/**
 * Which files git hands to our driver: `all` of them, or only those marked `merge=forkline` in the `attributes`.
 * `other-default` also means only the marked ones, because the user has a default driver of their own.
 */
export type DriverScope = 'all' | 'attributes' | 'other-default';

export async function chooseScope(repo: Repository): Promise<DriverScope> {
  const current = await readConfig(repo, 'merge.default');
  if (current && current !== DRIVER_NAME) return 'other-default';
  const tracked = repo.bare ? [] : await repo.git.fields(['ls-files', '-z', '--', ':(glob)**/.gitattributes']);
  const files = [
    ...['.gitattributes', ...tracked].map((path) => join(repo.root, path)),
    join(repo.commonDir, 'info', 'attributes'),
  ];
  const named = new RegExp(`^[^#\\n]*\\smerge=${DRIVER_NAME}(\\s|$)`, 'm');
  return files.some((file) => named.test(readTextIfPresent(file) ?? '')) ? 'attributes' : 'all';
}

export async function installDriver(repo: Repository): Promise<DriverScope> {
  const scope = await chooseScope(repo);
  for (const [key, value] of Object.entries(SETTINGS)) await setLocalConfig(repo, key, value);
  if (scope !== 'other-default') await setLocalConfig(repo, 'merge.default', scope === 'all' ? DRIVER_NAME : undefined);
  return scope;
}

export async function uninstallDriver(repo: Repository): Promise<void> {
  if ((await readLocalConfig(repo, 'merge.default')) === DRIVER_NAME)
    await setLocalConfig(repo, 'merge.default', undefined);
  await repo.git.attempt(['config', '--local', '--remove-section', `merge.${DRIVER_NAME}`]);
}

export async function isDriverRegistered(repo: Repository): Promise<boolean> {
  const values = await Promise.all(Object.keys(SETTINGS).map((key) => readConfig(repo, key)));
  return Object.values(SETTINGS).every((value, i) => values[i] === value);
}
