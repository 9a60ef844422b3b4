// Builds a small upstream and a customised fork in a temporary folder, and runs the whole job with the real CLI.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const root = realpathSync(mkdtempSync(join(tmpdir(), 'forkline-demo-')));
const [upstream, fork] = [join(root, 'starter'), join(root, 'my-shop')];
process.on('exit', () => rmSync(root, { recursive: true, force: true }));
writeFileSync(join(root, 'gitconfig'), '[user]\nname = Demo\nemail = demo@example.com\n[init]\ndefaultBranch = main\n');
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(GIT_|UPSTREAM_|TARGET_|FORKLINE|REPO_DIR|PACKAGE_MGR)/.test(name),
);
const env = {
  ...Object.fromEntries(inherited),
  GIT_CONFIG_GLOBAL: join(root, 'gitconfig'),
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_PAGER: 'cat',
};

function run(cwd, [program, ...args], { expect = 0, stdio = 'pipe' } = {}) {
  const command = program === 'forkline' ? [process.execPath, [CLI, ...args]] : [program, args];
  const { status, stdout, stderr } = spawnSync(...command, {
    cwd,
    env,
    stdio: ['ignore', stdio, stdio],
    encoding: 'utf8',
  });
  if (status !== expect)
    throw new Error(`${program} ${args.join(' ')} exited with ${status}, not ${expect}.\n${stderr ?? ''}`);
  return stdout;
}

function show(line, expect = 0) {
  console.log(`\n$ ${line}`);
  run(fork, line.split(' '), { expect, stdio: 'inherit' });
}

const say = (text) => console.log(`\n# ${text}`);

function write(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof content === 'string' ? content : `${JSON.stringify(content, null, 2)}\n`);
  }
}

function commit(folder, message, files) {
  write(folder, files);
  run(folder, ['git', 'add', '-A']);
  run(folder, ['git', 'commit', '-qm', message]);
}

const app = (...tabs) =>
  `${tabs.map((tab) => `import { ${tab} } from './${tab}.js';\n`).join('')}\nexport const tabs = {\n${tabs.map((tab) => `  ${tab},\n`).join('')}};\n`;
const tab = (name) => ({ [`src/${name}.js`]: `export const ${name} = () => '${name}';\n` });
const config = (retries) => ({ 'src/config.js': `export const retries = ${retries};\n` });

run(root, ['git', 'init', '-q', upstream]);
commit(upstream, 'Start', {
  'package.json': { name: 'starter', type: 'module', scripts: { test: 'node test.js' } },
  'test.js': "import { tabs } from './src/app.js';\n\nfor (const render of Object.values(tabs)) render();\n",
  'src/app.js': app('home'),
  'brand/theme.css': ':root { --accent: grey; }\n',
  ...tab('home'),
  ...config(2),
});
run(root, ['git', 'clone', '-q', upstream, fork]);
commit(fork, 'Make it ours', {
  'src/app.js': app('home', 'billing'),
  'brand/theme.css': ':root { --accent: teal; }\n',
  ...tab('billing'),
  ...config(5),
});
commit(upstream, 'feat: add a search tab', { 'src/app.js': app('home', 'search'), ...tab('search') });
commit(upstream, 'fix: retry more, in blue', { 'brand/theme.css': ':root { --accent: blue; }\n', ...config(3) });

say('my-shop is a fork of starter, with a billing tab and its own colours. Upstream has moved on.');
show('forkline init ../starter');

say('Two rules go into forkline.json: the brand is ours, and the billing tab must survive.');
const manifest = JSON.parse(readFileSync(join(fork, 'forkline.json'), 'utf8'));
manifest.rules = {
  'brand/**': 'keep-ours',
  'src/app.js': { intent: 'Adds the billing tab', mustPreserve: ['billing,'] },
};
commit(fork, 'Set up forkline', { 'forkline.json': manifest });
show('forkline status');

say('git alone would stop on three files. Only one is a real disagreement.');
show('forkline upgrade', 1);

say('forkline says who changed what, and why.');
show('forkline conflicts');

say('Our number stays, now and next time. In a terminal, `forkline resolve -i` does this with one key.');
show('forkline resolve src/config.js --take ours --always');

say('Somebody then overwrites src/app.js in the temporary worktree, by mistake.');
const worktree = /^worktree (.+-forkline-.+)$/m.exec(run(fork, ['git', 'worktree', 'list', '--porcelain']))[1];
const merged = readFileSync(join(worktree, 'src/app.js'), 'utf8');
write(worktree, { 'src/app.js': app('home', 'search') });
show('forkline upgrade --resume', 1);

say('The billing tab goes back in.');
write(worktree, { 'src/app.js': merged });
show('forkline upgrade --resume');
show('forkline upgrade --promote');
show('git show HEAD:src/app.js');

say('Plain git obeys the same rules. Upstream changes its colours and its retries again, and nobody is asked.');
commit(upstream, 'feat: go red', {
  'brand/theme.css': ':root { --accent: red; }\n',
  ...config(4),
  'README.md': '# Starter\n',
});
show('git pull --quiet --no-rebase --no-edit upstream main');
show('forkline check');
