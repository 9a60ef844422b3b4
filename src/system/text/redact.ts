// The second form is a password with an unescaped `/`, `?` or `#`; `host:8080/@scope` is not one.
const USER_INFO = /(ssh|ssh\+git)?:\/\/([^\s/?#"<>]*|[\w.%-]+:(?!\d+[/?#])[^\s"<>@]{1,512})@/gi;

/** Removes the credentials from every URL in a text. */
export function redactUrls(text: string): string {
  if (!text.includes('://')) return text;
  return text.replace(USER_INFO, (_match, ssh: string | undefined, userInfo: string) =>
    // An SSH user name is part of the address. Anywhere else a lone user name may be a token.
    ssh ? `${ssh}://${userInfo.split(':')[0]}@` : '://',
  );
}

/** The URL as it may be stored or shown. It still works through a credential helper. */
export function stripCredentials(url: string): string {
  // The whole string is one URL here, so even spaces and quotes can be part of a password.
  return redactUrls(url.replace(/^(https?:\/\/)[^/?#]*@/i, '$1'));
}
