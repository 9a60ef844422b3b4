// Lets `npm test` and `npm run demo` work on a fresh clone. So too `prepare` in a global install from git, for which
// npm installs no devDependencies.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync(new URL('../node_modules/rolldown', import.meta.url))) {
  const cwd = new URL('..', import.meta.url);
  execSync('npm ci --ignore-scripts --include=dev --global=false --prefix .', { cwd, stdio: 'inherit' });
}
