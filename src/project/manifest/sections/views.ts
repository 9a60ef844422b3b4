import * as v from 'valibot';
import { field } from './fields.js';

/** Names become arguments of npm. */
const packageName = v.pipe(v.string(), v.regex(/^(@\w[\w.~-]*\/)?\w[\w.~-]*$/, 'is not an npm package name'));

/** Top-level manifest keys. */
export const viewsKeys = {
  outdated: field(
    'What `forkline outdated` watches, besides releases and skills.',
    v.strictObject({
      commits: field('`true` reports new commits on the followed branch, in place of releases.', v.boolean()),
      packages: field('npm packages whose new versions to report.', v.array(packageName)),
      globalPackages: field(
        'The same, for packages that are installed with `npm install --global`.',
        v.array(packageName),
      ),
    }),
  ),
};
