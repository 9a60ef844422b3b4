// An upgrade of a project with many installed files, against one fresh install of that project.
import { appendFileSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { join } from 'node:path';
import { compare, forkline, git, printRow, run, SCRATCH } from './measure.mjs';
import { startRegistry } from './packages.mjs';

const INSTALL = ['npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund'];
/** One package in this many is a dependency of the project itself. */
const DIRECT = 13;

const writeJson = (file, value) => writeFileSync(file, `${JSON.stringify(value, null, 2)}\n`);

/** Upstream has three branches: `edit` changes a file, `break` also fails the check, and `add` adds a dependency. */
function generateProject(registry, count) {
  const dir = mkdtempSync(join(SCRATCH, 'dependencies-'));
  const depend = (numbers) => Object.fromEntries(numbers.filter((n) => n < count).map((n) => [`p${n}`, '^1.0.0']));
  const numbers = Array.from({ length: count }, (_, n) => n);
  const project = { name: 'app', dependencies: depend(numbers.filter((n) => n % DIRECT === 0)) };
  const packages = { '': project };
  for (const n of numbers) packages[`node_modules/p${n}`] = registry.publish(`p${n}`, n, depend([n + 1, n + 40]));
  registry.publish('added', 8, {});

  git(dir, 'init', '-q', '-b', 'main');
  git(dir, 'remote', 'add', 'upstream', dir);
  writeJson(join(dir, 'package.json'), project);
  writeJson(join(dir, 'package-lock.json'), { name: 'app', lockfileVersion: 3, requires: true, packages });
  writeJson(join(dir, 'forkline.json'), { upstream: { branch: 'edit' }, checks: ['test ! -e broken'] });
  writeFileSync(join(dir, '.gitignore'), 'node_modules\n');
  writeFileSync(join(dir, '.npmrc'), `registry=${registry.url}\nupdate-notifier=false\n`);
  const commit = () => {
    appendFileSync(join(dir, 'app.js'), '// A change\n');
    git(dir, 'add', '-A');
    git(dir, 'commit', '-qm', 'Change');
    return git(dir, 'rev-parse', 'HEAD');
  };
  const start = commit();
  const changes = {
    edit: () => {},
    break: () => writeFileSync(join(dir, 'broken'), ''),
    add: () =>
      writeJson(join(dir, 'package.json'), { ...project, dependencies: { ...project.dependencies, added: '^1.0.0' } }),
  };
  for (const [branch, change] of Object.entries(changes)) {
    change();
    git(dir, 'update-ref', `refs/remotes/upstream/${branch}`, commit());
    git(dir, 'reset', '-q', '--hard', start);
  }
  return { dir, start };
}

/** A deletion that an earlier task left running would slow the next one. */
function waitForDeletions() {
  const giveUpAt = Date.now() + 60_000;
  while (readdirSync(SCRATCH).some((name) => name.startsWith('.forkline-trash-'))) {
    if (Date.now() > giveUpAt) throw new Error('A worktree was never deleted.');
    run(SCRATCH, ['sleep', '0.1']);
  }
}

export async function benchDependencies({ packages, rounds }) {
  const registry = await startRegistry();
  try {
    const { dir, start } = generateProject(registry, packages);
    // This is the user's own install. It also fills npm's cache, so no fresh install has anything to download.
    run(dir, INSTALL);
    const installed = readdirSync(join(dir, 'node_modules'), { recursive: true, withFileTypes: true });
    const time = measure(dir, start, rounds);
    const note = `a fresh install of ${installed.filter((entry) => entry.isFile()).length} files`;
    printRow('upgrade and --promote, dependencies unchanged', time.unchanged, time.fresh, 0.5, note);
    printRow('--resume after an edit, with a failing check', time.resume, time.fresh, 0.15, note);
    printRow(
      'upgrade and --promote, one dependency added',
      time.added,
      time.fresh,
      1,
      `${note}; load ${loadavg()[0].toFixed(1)}`,
    );
  } finally {
    registry.stop();
  }
}

function measure(dir, start, rounds) {
  const upgrade = (status, ...flags) => JSON.parse(run(dir, forkline('upgrade', '--json', ...flags), { ok: [status] }));
  const clone = join(SCRATCH, 'fresh-install');
  git(SCRATCH, 'clone', '-q', dir, clone);
  const fresh = {
    prepare() {
      rmSync(join(clone, 'node_modules'), { recursive: true, force: true });
      waitForDeletions();
    },
    run: () => run(clone, INSTALL),
  };
  const promote = (branch) => ({
    prepare() {
      git(dir, 'reset', '-q', '--hard', start);
      waitForDeletions();
    },
    run() {
      if (!upgrade(0, '--no-fetch', '--upstream-branch', branch).verified) throw new Error('The check did not pass.');
      upgrade(0, '--promote');
    },
  });

  // The failing attempt is on a branch of its own, so that it outlasts the promotions.
  git(dir, 'branch', 'failing');
  const failed = upgrade(1, '--no-fetch', '--upstream-branch', 'break', '--target-branch', 'failing');
  const resume = {
    prepare() {
      appendFileSync(join(failed.worktree, 'app.js'), '// An edit\n');
      waitForDeletions();
    },
    run() {
      const { checks } = upgrade(1, '--resume', failed.branch);
      if (!checks[0]?.before?.ok) throw new Error('The check was not compared with the baseline.');
    },
  };
  // The work above has filled the caches.
  const time = compare({ fresh, resume, unchanged: promote('edit'), added: promote('add') }, rounds, { warmUp: false });
  waitForDeletions();
  return time;
}
