import * as v from 'valibot';
import { STRATEGIES } from '../strategies.js';
import { field, text } from './fields.js';

export const RISKS = ['low', 'medium', 'high'] as const;

export const pattern = v.union([
  text,
  v.strictObject({
    regex: v.pipe(text, v.description('A JavaScript regular expression. `^` and `$` match at each line.')),
    flags: field('Further flags: `i`, `s` or `u`.', v.pipe(v.string(), v.regex(/^[imsu]*$/, 'takes i, s and u'))),
  }),
]);

export const ruleOptions = v.strictObject({
  strategy: field('What happens when upstream changes the path. Default: `merge`.', v.picklist(STRATEGIES)),
  intent: field('Why the fork changed it. Shown with its conflicts and lost patterns.', v.string()),
  mustPreserve: field('Text that must stay in the file, or in one file of a glob.', v.array(pattern)),
  mustNotAppear: field('Text that must not be in the file, or in any file of a glob.', v.array(pattern)),
  onConflict: field(
    'The side that gets whatever would be left for a person. The rest of the file merges.',
    v.picklist(['ours', 'theirs']),
  ),
  keys: field(
    'In JSON, YAML and TOML: whose value a dotted key, or a glob over keys, has. The rest of the file merges.',
    v.record(v.string(), v.picklist(['keep-ours', 'accept-upstream'])),
  ),
  regenerate: field('A shell command that writes these paths. They are never merged.', text),
  engine: field('`false` leaves conflicts in these paths as git made them.', v.boolean()),
  risk: field('The risk that `status` gives to changes in these paths.', v.picklist(RISKS)),
  hops: field('`true` lets hops edit these paths although they are `keep-ours`.', v.boolean()),
  resolver: field('`false` keeps these paths from the resolver.', v.boolean()),
});

export const rules = v.record(v.string(), v.union([v.picklist(STRATEGIES), ruleOptions]));
