/** Shorter values are everywhere in ordinary text. */
const SHORTEST = 4;

/** Secrets that are known by their form. The first group, or else the whole match, is the secret. */
const FORMS = [
  /\b(?:sk|rk|pk|gsk|xai|pplx|r8|hf|npm|pypi|whsec|dop_v1|shp(?:at|ss|ca|pa)|sbp|lin_api)[-_](?=[\w-]{0,200}[\dA-Z])[\w-]{16,}/g,
  /\b(?:gh[pousr]_|github_pat_|gl(?:pat|dt|rt|ptt|cbt)-|xox[a-z]-|xapp-|GOCSPX-|ya29\.|SG\.)[\w.-]{12,}/g,
  /\b(?:AKIA|ASIA)[A-Z\d]{16}\b|\bAIza[\w-]{30,}|\b\d{8,10}:AA[\w-]{30,}/g,
  /(?<![\w-])eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*/g,
  /(?:hooks\.slack\.com\/services|discord(?:app)?\.com\/api\/webhooks)\/([\w/-]+)/g,
  /\bBearer[ \t]+(?![a-z]{1,15}\b(?![.~+/=-]\w))([\w.~+/=-]{6,})/g,
  /\bauthorization["']?[ \t]*[:=,][ \t]*["'`]?(?:bearer|basic|token|bot)[ \t]+([\w.~+/=-]+)/gi,
  /:\/\/[^\s:/@"'`]{0,200}:([^\s"'`]{1,300})@(?=[\w[${])/g,
  /https?:\/\/([\w.~%-]{16,300})@/g,
  /\bcurl\b[^\n]{0,300}? (?:-u|--user)[ =]["']?[^\s:]{1,100}:([^\s"']+)/g,
];

const PRIVATE_KEY = /-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY[A-Z ]{0,10}-----((?:(?!-----)[\s\S]){0,20000})(-----END)?/g;

const NAME = String.raw`(?<![\w.-])([\w.-]{3,80})`;
const QUOTED = String.raw`[bru@]?(?:"{3}([^"]{1,500})"|"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.|'')*)'|\x60([^\x60\n]*)\x60)`;

/** A name and its value, in any language. The value is a lookahead, since it may hold further settings. */
const SETTINGS = [
  String.raw`${NAME}["'\])]{0,2}(?:[ \t]*:[ \t]*&?\w+)?[ \t]*(?:=>|:=|={1,3}|:|\|\||\?\?|\bor\b)(?=\s{0,80}${QUOTED})`,
  String.raw`\(\s{0,80}["']([\w.-]{3,80})["'],(?=\s{0,80}${QUOTED})`,
  String.raw`<([\w.-]{3,80})>([^<\n]+)<`,
  String.raw`\b(?:name|key)["']?[:=][ \t]*["']?([\w.-]{3,80})["']?,?\s{1,80}["']?value["']?[:=][ \t]*(?:${QUOTED}|(\S+))`,
  String.raw`\s--([\w-]{3,80})[ =](?:${QUOTED}|([^\s"'\x60-][^\s"'\x60]*))`,
  String.raw`[?&;"'\x60]([\w.-]{3,80})=(?=([^\s&;"'\x60]+))`,
  String.raw`\b([A-Z][A-Z\d_]{2,80})(?:=|:-)(?=([^\s"'\x60}]+))`,
].map((source) => new RegExp(source, 'g'));

/** In code, what stands without quotes is an expression. In configuration it is the value. */
const BARE_SETTINGS = [
  String.raw`${NAME}["']?[ \t]*[:=](?=[ \t]*([^\s"'\x60|>[{](?:(?![ \t]#)[^\r\n]){0,500}))`,
  String.raw`${NAME}["']?[ \t]*[:=](?=[ \t]*([^\s"'\x60|>[{][^\s,;}]{0,500}))`,
  String.raw`^[ \t]*(?:ENV[ \t]+)?([\w.-]{3,80})[ \t]+(?:${QUOTED}|([^\s=:;]+));?[ \t\r]*$`,
].map((source) => new RegExp(source, 'gm'));
const YAML_BLOCK = /^( *)(?:- )?([\w.-]{3,80}): *[|>][+-]?\r?\n((?:\1 +.*\r?\n?){1,200})/gm;

const CODE = /\.([cm]?[jt]sx?|vue|svelte|astro|py|php|rb|go|rs|java|kts?|swift|cs|c|cc|cpp|h|dart|exs?|scala)$/i;
const SECRET_WORD =
  /(^|_)(\w*pass(word|wd|phrase)|pass|pwd?|\w*secrets?|\w*token|credentials?|(api|access|private|signing|encryption|master|license|account|app|auth|creds|session)_?keys?|requirepass|salt)\d*(_|$)|(^|_)auth$/;
const NOT_THE_SECRET =
  /_(url|uri|endpoint|name|file|path|dir|type|length|field|label|title|header|placeholder|error|message|required|enabled|expiry|ttl|limit|count|id)$/;
const NO_SECRET = /^(true|false|null|none|undefined|string|required|include|same-origin|omit|password|secret|token)$/i;
/** As in `"jsonwebtoken": "^9.0.0"`. */
const VERSION = /^[~^]?\d{1,3}\.\d{1,3}\.\d{1,3}$/;
const REFERENCE = /^(\$\{[\w.]+\}?$|\$[A-Z_][A-Z\d_]*$|\$?\{\{|\$\(|process\.env\b)/;

/** `DB_PASSWORD`, `clientSecret` and `STRIPE_KEY`, but not `tokenUrl` or `sortKey`. */
function isSecretName(name: string): boolean {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/[.-]/g, '_')
    .toLowerCase();
  return (SECRET_WORD.test(words) && !NOT_THE_SECRET.test(words)) || /[A-Z\d]_(KEY|PAT)$/.test(name);
}

/** The values in a text that may be secrets. Hiding too much costs little, since all of it is put back. */
export function findSecrets(text: string, path = ''): string[] {
  const found = FORMS.flatMap((form) => Array.from(text.matchAll(form), (match) => match[1] ?? match[0]));
  // Line by line: a conflict may open in the middle of a key.
  for (const [, body = '', end] of text.matchAll(PRIVATE_KEY))
    found.push(...(body.replace(/\\[nr]/g, '\n').match(end ? /[A-Za-z\d+/=]+/g : /[A-Za-z\d+/=]{32,}/g) ?? []));
  for (const setting of CODE.test(path) ? SETTINGS : [...SETTINGS, ...BARE_SETTINGS]) {
    for (const [, name = '', ...values] of text.matchAll(setting)) {
      if (isSecretName(name)) found.push(...(values.find(Boolean)?.split('\n') ?? []));
    }
  }
  for (const [, , name = '', block = ''] of text.matchAll(YAML_BLOCK)) {
    if (isSecretName(name)) found.push(...block.split('\n'));
  }
  for (const [run] of text.matchAll(/[\w+/-]{24,}={0,2}/g)) if (looksRandom(run)) found.push(run);
  return found.map((value) => value.trim()).filter(mayBeSecret);
}

/** The secrets of an environment, which may stand in a file under any name. */
export function listSecretValues(env: NodeJS.ProcessEnv): string[] {
  return Object.entries(env).flatMap(([name, value = '']) =>
    isSecretName(name) && !/^(OLD)?PWD$/.test(name) && value.length >= 8
      ? value.split(/\r?\n/).filter(mayBeSecret)
      : [],
  );
}

function mayBeSecret(value: string): boolean {
  const isHarmless = [NO_SECRET, VERSION, REFERENCE].some((form) => form.test(value));
  return value.length >= SHORTEST && /[\p{L}\d]/u.test(value) && !isHarmless;
}

/** Long hexadecimal, or letters and digits that change kind far more often than words do. */
function looksRandom(run: string): boolean {
  if (/[a-f\d]{32}/i.test(run) && /\d/.test(run)) return true;
  const changes = run.match(/[a-z](?=[A-Z\d])|[A-Z](?=\d)|\d(?=[A-Za-z])/g)?.length ?? 0;
  return /\d/.test(run) && changes >= run.length / 4;
}
