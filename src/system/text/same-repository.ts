import { stripCredentials } from './redact.js';

/** `scheme://user@host:port/path`, or scp's `user@host:path`. A single letter is a Windows drive. */
const HOSTED = /^(?:[a-z+]+:\/\/(?:[^/]*@)?([^/:]+)(?::\d+)?\/|(?:[^/@]*@)?([^/:]{2,}):(?!\/\/)\/?)(.*)$/i;

function identify(url: string): string {
  const address = stripCredentials(url).replace(/^file:\/\/|\/*(\.git)?\/*$/g, '');
  const [, host, scpHost, path] = HOSTED.exec(address) ?? [];
  // Forges ignore letter case, and serve one repository from several hosts.
  return path ? `${(host ?? scpHost)?.replace(/^(ssh|www)\./, '')}/${path}`.toLowerCase() : address;
}

/** Whether two remote URLs name one repository, whatever their protocol, user, port or ending. */
export function isSameRepository(a: string, b: string | undefined): boolean {
  return b !== undefined && identify(a) === identify(b);
}
