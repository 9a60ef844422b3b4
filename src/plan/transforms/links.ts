// A link leads to a page that keeps its address whatever this project is called, so a rename passes over it.

// The backslashes allow for a link in JSON or in a regular expression. A link ends where code could start, as at `${`.
const LINK = /(?:https?:(?:\\?\/){2}|\bgit@)([\w-]+(?:\\?\.[\w-]+)+)(?:\\[./?]|[^\s"'`<>()[\]{}\\$|,;])*/g;
const LOCAL_HOST = /^[\d.\\]+$|\.(localhost|local|localdomain|test|internal|svc)$/i;

export interface Link {
  start: number;
  text: string;
}

/** The links to other people's hosts. One to this machine, or to a container by its name, is the project's own. */
export function findLinks(text: string): Link[] {
  return [...text.matchAll(LINK)]
    .filter(([, host = '']) => !LOCAL_HOST.test(host))
    .map((match) => ({ start: match.index, text: match[0].replace(/[.:!?*]{1,3}$/, '') }));
}

export function isInLink(links: Link[], offset: number): boolean {
  return links.some(({ start, text }) => start <= offset && offset < start + text.length);
}

export function replaceLinks(text: string, replace: (link: string) => string): string {
  let done = 0;
  const pieces = findLinks(text).map((link) => {
    const before = text.slice(done, link.start);
    done = link.start + link.text.length;
    return before + replace(link.text);
  });
  return pieces.join('') + text.slice(done);
}
