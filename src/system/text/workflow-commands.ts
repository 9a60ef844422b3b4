// GitHub's runner obeys a log line that starts with `::` after any white space, and `##[` anywhere in a line.

export function isOnGitHub(env: NodeJS.ProcessEnv = process.env): boolean {
  return env.GITHUB_ACTIONS === 'true';
}

/** Text that the runner only shows. JSON stays valid and keeps its meaning, since no line of it starts with `::`. */
export function defuseWorkflowCommands(text: string): string {
  return text.replace(/^([^\n!-~]*):(?=[^\n!-~]*:)/gm, '$1\\u003a').replaceAll('##[', '#\\u0023[');
}

export interface Annotation {
  level: 'error' | 'warning' | 'notice';
  title: string;
  message: string;
  file?: string;
  line?: number;
}

/** One workflow command, which no path or message can break out of. */
export function formatAnnotation({ level, message, ...properties }: Annotation): string {
  const encode = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
  const pairs = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${encode(String(value), /[%\p{Cc}:,]/gu)}`,
  );
  return `::${level} ${pairs.join(',')}::${encode(message, /[%\p{Cc}]/gu)}`;
}
