import { isMigration } from '../../project/database-files.js';
import { DEPENDENCY_FILES } from '../../system/packages/dependency-files.js';
import { isChangelog } from './changelog.js';

const DOCS =
  /\.(md|mdx|markdown|rst|adoc)$|(^|\/)(licen[cs]e|notice|authors|readme)(\.txt)?$|^(docs?|documentation)\//i;
const TESTS = /(^|\/)(__tests__|__mocks__|tests?|specs?|e2e|fixtures)\/|[._-](test|spec)s?\.\w+$/i;
const AUTH =
  /(^|[^a-z])(o?auth([nz2]|enticat\w+|ori[sz]\w+)?|login|passport|jwt|rbac|permissions?|saml|oidc|openid)(?![a-z])/;

/** Files whose changes reach beyond the code: each needs somebody to look, or to act. */
const SENSITIVE: [what: string, pattern: RegExp][] = [
  ['schema', /\.(prisma|sql|graphql|gql|proto)$|(^|[/._-])schemas?(\.\w+$|\/)/i],
  ['environment variables', /(^|\/)(\.env(\.[^/]*)?|[^/]*\.env|env\.(m?[jt]s|example|sample))$/i],
  [
    'CI config',
    /^\.github\/(workflows|actions)\/|^\.(circleci|buildkite|husky)\/|(^|\/)(\.gitlab-ci\.yml|\.travis\.yml|azure-pipelines\.yml|bitbucket-pipelines\.yml|Jenkinsfile)$/,
  ],
  [
    'build config',
    /(^|\/)((Docker|Container)file[^/]*|[^/]*\.dockerfile|([\w.]+-)?compose[^/]*\.ya?ml|Makefile|CMakeLists\.txt|[tj]sconfig[^/]*\.json|(turbo|nx|vercel)\.json|(netlify|fly|wrangler)\.toml|pom\.xml|go\.mod|requirements[^/]*\.txt|[^/]*\.(gradle(\.kts)?|tf)|\.(npmrc|nvmrc|node-version|babelrc)|(vite|webpack|rollup|esbuild|tsup|babel|next|nuxt|astro|svelte|remix|metro|postcss|tailwind)\.config\.\w+)$/i,
  ],
];

/** These count as build config. A `package.json` does not: it is rated by what changed in it. */
const BUILD_DEPENDENCY_FILES = [...DEPENDENCY_FILES]
  .filter((name) => name !== 'package.json')
  .map((name) => name.toLowerCase());

export function isDocs(path: string): boolean {
  return DOCS.test(path) || isChangelog(path);
}

export function isTest(path: string): boolean {
  return TESTS.test(path);
}

/** What makes a path sensitive, such as `CI config`. */
export function findSensitiveKind(path: string): string | undefined {
  if (isDocs(path) || isTest(path)) return undefined;
  if (isMigration(path)) return 'migration';
  const kind = SENSITIVE.find(([, pattern]) => pattern.test(path))?.[0];
  if (kind) return kind;
  if (BUILD_DEPENDENCY_FILES.includes(path.slice(path.lastIndexOf('/') + 1).toLowerCase())) return 'build config';
  const words = path.replace(/([a-z])([A-Z])/g, '$1-$2').toLowerCase();
  return AUTH.test(words) ? 'auth code' : undefined;
}
