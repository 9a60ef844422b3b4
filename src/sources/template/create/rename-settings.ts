import type { Transformer } from '../../../plan/transforms/transformer.js';
import type { CommandSetting, Pattern } from '../../../project/manifest/schema.js';
import type { TemplateSettings } from '../../../project/manifest/sections/template.js';

export type StartingSettings = Pick<TemplateSettings, 'rules' | 'mustPreserve' | 'mustNotAppear' | 'checks' | 'after'>;

/**
 * Rewrites the template's rules and commands to use the project's name, and drops rules for files that the variant
 * leaves out.
 */
export function renameSettings(settings: StartingSettings, transformer: Transformer): StartingSettings {
  const toPatterns = (patterns: Pattern[] | undefined, path?: string): Pattern[] | undefined =>
    patterns?.map((pattern) =>
      typeof pattern === 'string'
        ? transformer.text(pattern, path)
        : { ...pattern, regex: transformer.text(pattern.regex, path) },
    );
  const toCommands = (commands: CommandSetting[] | undefined): CommandSetting[] | undefined =>
    commands?.map((command) =>
      typeof command === 'string' ? transformer.path(command) : { ...command, run: transformer.path(command.run) },
    );
  const rules = Object.entries(settings.rules ?? {})
    .filter(([key]) => !transformer.excludes(key))
    .map(([key, rule]) => [
      transformer.path(key),
      typeof rule === 'string'
        ? rule
        : {
            ...rule,
            mustPreserve: toPatterns(rule.mustPreserve, key),
            mustNotAppear: toPatterns(rule.mustNotAppear, key),
          },
    ]);
  const { mustPreserve = [], checks, after } = settings;
  return {
    rules: Object.fromEntries(rules),
    mustPreserve: toPatterns(mustPreserve),
    mustNotAppear: toPatterns(settings.mustNotAppear),
    checks: toCommands(checks),
    after: after && { upgrade: toCommands(after.upgrade), promote: toCommands(after.promote) },
  };
}
