// Starts the CLI in a project that uses Yarn Plug'n'Play: node start-pnp.cjs <path of .pnp.cjs> <arguments>
// Yarn keeps each package in a zip file, which Node can read only once the project's .pnp.cjs is loaded. The zip's
// name changes with each version, so the package is looked up on every run.
const { resolve } = require('node:path');

const [pnpFile] = process.argv.splice(2, 1);
const pnp = require(resolve(pnpFile));
pnp.setup();

const workspaces = pnp.getDependencyTreeRoots().map((locator) => pnp.getPackageInformation(locator));
const dependent = workspaces.find((workspace) => workspace.packageDependencies.get('forkline'));
if (dependent) {
  require(pnp.resolveToUnqualified('forkline/dist/cli.js', dependent.packageLocation));
} else {
  console.error(`forkline: the package is not listed in ${pnpFile}. Add it again, then run: forkline install`);
  process.exitCode = 127;
}
