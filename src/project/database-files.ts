// What counts as a migration or a database schema, for the audit, the risk rating, `features`, `suggest` and `init`.

export interface Migration {
  /** The folder whose migrations run as one sequence. */
  folder: string;
  /** The same for all files of one migration, such as its `up` and `down` scripts. */
  name: string;
  /** The number or date that orders it, as written. Missing where the name has none. */
  version?: string;
}

/** Examples and guides never run against a database. */
const NEVER_RUN =
  /\.(md|mdx|markdown|rst|adoc|txt)$|^(docs?|documentation)\/|(^|\/)(__tests__|__mocks__|tests?|specs?|e2e|fixtures|node_modules)\/|[._-](test|spec)s?\.\w+$/i;
const IN_FOLDER = /(^|\/)(migrations?|(\w+_)?migrate|alembic\/versions)\/|(^|\/)drizzle\/.+\.sql$/i;
/** A one-off script, or numbered SQL in a folder of any name. */
const ANYWHERE = /(^|\/)(migrate-[^/]+|v?\d+([._-][^/]*)?\.sql)$/i;
/** What the tools keep beside their migrations. */
const SUPPORT =
  /(^|\/)(\.[^/]*|__init__\.py|env\.py|script\.py\.mako|alembic\.ini|migration_lock\.toml|atlas\.sum|index\.\w+|meta\/[^/]+\.json|snapshot\.json)$/;
/** Flyway's `V1.2__`, a date as Laravel and Diesel write it, a date and a time, or a plain number. */
const VERSION = /^(?:v\d+(?:[._]\d+)*(?=__)|\d{4}[_-]\d\d[_-]\d\d(?:[_-]\d+)*|\d{8}[_-]\d{4,6}|v?\d+)(?=[._-]|$)/i;
/** Prisma, Diesel and Hasura give each migration a folder, and its files fixed names. */
const FIXED_NAME = /^(migration|up|down)\.\w+$/;
const SCHEMA =
  /\.prisma$|(^|\/)(schema|structure)\.sql$|(^|\/)db\/(\w+_)?schema\.rb$|(^|\/)(db|database|drizzle)\/(schemas?\/[^/]+|([\w-]+\.)?schema)\.[cm]?[jt]s$/;

export function readMigration(path: string): Migration | undefined {
  if (!(IN_FOLDER.test(path) || ANYWHERE.test(path)) || NEVER_RUN.test(path) || SUPPORT.test(path)) return undefined;
  const parts = path.split('/');
  if (parts.length > 2 && FIXED_NAME.test(parts.at(-1) ?? '')) parts.pop();
  const name = (parts.pop() ?? '').replace(/([._](up|down|undo|do|Designer))?\.[a-z]+$/, '');
  return { folder: parts.join('/'), name, version: VERSION.exec(name)?.[0] };
}

export function isMigration(path: string): boolean {
  return readMigration(path) !== undefined;
}

/** Compares as numbers, so that `10` follows `9` and `02` equals `2`. */
export function compareVersions(a: string, b: string): number {
  const split = (version: string): bigint[] => {
    // A date is one number, with or without its separators.
    const digits = /^\d{4}/.test(version) ? version.replace(/\D/g, '') : version;
    return (digits.match(/\d+/g) ?? []).map(BigInt);
  };
  const [first, second] = [split(a), split(b)];
  for (let i = 0; i < Math.max(first.length, second.length); i++) {
    const difference = (first[i] ?? 0n) - (second[i] ?? 0n);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}

/** A file that describes the whole database, and that migrations are made from or dumped to. */
export function isSchemaFile(path: string): boolean {
  return SCHEMA.test(path) && !NEVER_RUN.test(path) && !isMigration(path);
}
