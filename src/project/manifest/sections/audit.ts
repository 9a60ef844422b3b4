import * as v from 'valibot';
import { field } from './fields.js';

const level = v.picklist(['block', 'warn', 'off']);

export const auditKeys = {
  audit: field(
    'What each kind of finding does to a merge.',
    v.strictObject({
      syntax: field('The result does not parse, though both sides did. Default: `block`.', level),
      duplicate: field('A key, import or declaration is there twice. Default: `block`.', level),
      'dangling-name': field('A name is used that the other side removed. Default: `block`.', level),
      'broken-import': field('An imported file or export is gone. Default: `block`.', level),
      'lost-lines': field('Lines that the fork added are gone. Default: `warn`.', level),
      'commented-pattern': field('A mustPreserve pattern survives only in a comment. Default: `warn`.', level),
    }),
  ),
};
