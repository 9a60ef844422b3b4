import * as v from 'valibot';

/** An optional key, with the words that editors and the reference show for it. */
export function field<Schema extends v.GenericSchema>(description: string, schema: Schema) {
  return v.optional(v.pipe(schema, v.description(description)));
}

export const text = v.pipe(v.string(), v.minLength(1, 'must not be empty'));

/** Remote and branch names become git arguments. */
export const gitName = v.pipe(v.string(), v.regex(/^[^-\s~^:?*[\\][^\s~^:?*[\\]*$/, 'is not a valid git name'));

export const seconds = v.pipe(v.number(), v.gtValue(0, 'must be a number of seconds above 0'));

export const command = v.union([
  text,
  v.strictObject({
    name: field('Shown in progress and reports. Default: the command.', text),
    run: v.pipe(text, v.description('A shell command, run at the top of the checkout.')),
    timeout: field('Seconds before it is stopped and counted as failed. Default: 900.', seconds),
  }),
]);

export const commands = v.array(command);

export const afterCommands = v.strictObject({
  upgrade: field('Run on the temporary branch once the checks pass. A failure blocks promotion.', commands),
  promote: field('Run in the real checkout after promotion and after rollback.', commands),
});
