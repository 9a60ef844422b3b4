// Lets `npm test` and `npm run demo` work on a fresh clone. So too `prepare` in a global install from git, for which
// npm installs no devDependencies. `--tools` also installs the programs that the tests run.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

function installUnlessPresent(folder, name) {
  const cwd = new URL(folder, import.meta.url);
  if (existsSync(new URL(`node_modules/${name}`, cwd))) return;
  execSync('npm ci --ignore-scripts --include=dev --global=false --prefix .', { cwd, stdio: 'inherit' });
}

installUnlessPresent('../', 'rolldown');
if (process.argv.includes('--tools')) installUnlessPresent('../test/tools/', 'pnpm');
