import * as v from 'valibot';
import { JS_MANAGER_NAMES } from '../../system/packages/managers/index.js';
import { auditKeys } from './sections/audit.js';
import { automationKeys } from './sections/automation.js';
import { afterCommands, type command, commands, field, gitName, text } from './sections/fields.js';
import { hopsKeys } from './sections/hops.js';
import { pattern, type RISKS, type ruleOptions, rules } from './sections/rules.js';
import { skillsKeys } from './sections/skills.js';
import { templateKeys } from './sections/template.js';
import { upstreamKeys } from './sections/upstream.js';
import { viewsKeys } from './sections/views.js';
import type { Strategy } from './strategies.js';

/** Validates only: it has no defaults and no transforms, so a manifest is what its author wrote. */
export const manifestSchema = v.strictObject({
  $schema: field('Where editors find this schema.', v.string()),
  description: field('A note for readers; forkline ignores it.', v.string()),
  ...upstreamKeys,
  target: field(
    'Where promoted updates go.',
    v.strictObject({
      remote: field("Where `--push` pushes. Default: the branch's own remote, else `origin`.", gitName),
      branch: field('The branch to upgrade and push. Default: the current one.', gitName),
    }),
  ),
  track: field(
    '`tags` makes `upgrade` take the newest stable release. Default: `branch`.',
    v.picklist(['branch', 'tags']),
  ),
  history: field(
    "`squash` makes upgrades single-parent commits, without upstream's history. Default: `merge`.",
    v.picklist(['merge', 'squash']),
  ),
  commit: field(
    'The form of the commits that forkline makes.',
    v.strictObject({
      message: field("Their message, in which `{subject}` stands for forkline's own. Default: `{subject}`.", text),
      signOff: field('`true` adds a `Signed-off-by` line for the committer.', v.boolean()),
    }),
  ),
  rules: field('A strategy, or a rule, for each path or glob.', rules),
  mustPreserve: field('Text that must stay in at least one tracked file.', v.array(pattern)),
  mustNotAppear: field('Text that must not be in any tracked file.', v.array(pattern)),
  allowMarkers: field('Paths or globs whose conflict markers are meant to be there.', v.array(text)),
  engine: field('`false` leaves every conflict as git made it.', v.boolean()),
  checks: field('Commands that validate an upgrade.', commands),
  install: field('`false` turns off dependency installs and lockfile regeneration.', v.boolean()),
  packageManager: field('Default: found from the project.', v.picklist(JS_MANAGER_NAMES)),
  copy: field('Ignored files, such as `.env`, that the checks need in the temporary worktree.', v.array(text)),
  after: field('Commands to rebuild, restart or check health.', afterCommands),
  ...auditKeys,
  ...templateKeys,
  ...skillsKeys,
  ...hopsKeys,
  ...viewsKeys,
  ...automationKeys,
});

export type Manifest = v.InferOutput<typeof manifestSchema>;
export type { Strategy };
export type Risk = (typeof RISKS)[number];
export type Pattern = v.InferOutput<typeof pattern>;
export type RuleOptions = v.InferOutput<typeof ruleOptions>;
export type CommandSetting = v.InferOutput<typeof command>;

/** A rule may be written as its strategy alone. */
export function toRuleOptions(rule: Strategy | RuleOptions): RuleOptions {
  return typeof rule === 'string' ? { strategy: rule } : rule;
}
