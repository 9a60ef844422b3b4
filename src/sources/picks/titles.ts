const LONGEST_TITLE = 200;

/** The merge subjects that git hosts write. If the subject has no title, the title is the body's first line. */
const MERGES = [
  /^Merge pull request #(?<number>\d+) from /,
  /^Merge pull request '(?<title>.*)' \(#(?<number>\d+)\) from /,
  /^Merged in \S+ \(pull request #(?<number>\d+)\)$/,
  /^Merged PR (?<number>\d+): (?<title>.*)$/,
  /^(?<title>.*\S) \([#!](?<number>\d+)\)$/,
];

/** The title of a change and the number of its pull request, from its commit message. */
export function readTitle(message: string): { title: string; pullRequest?: string } {
  const [subject = '(no message)', ...body] = message
    .split('\n')
    .map((line) => line.slice(0, 1000).replace(/\s+/g, ' ').trim())
    .filter(Boolean);
  const groups = MERGES.map((pattern) => pattern.exec(subject)?.groups).find(Boolean);
  const trailer = body.findIndex((line) => /^See merge request \S*!\d+$/.test(line));
  const number = groups?.number ?? body[trailer]?.split('!').at(-1);
  const isInBody = groups ? !groups.title : trailer > 0 && subject.startsWith('Merge branch ');
  const title = groups?.title || (isInBody && body[0]) || subject;
  return {
    title: title.length > LONGEST_TITLE ? `${title.slice(0, LONGEST_TITLE - 3)}...` : title,
    pullRequest: number && number.length < 10 ? number : undefined,
  };
}
