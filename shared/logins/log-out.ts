const WORDS = [
  '(?:log|sign)[-_]?(?:out|off)',
  '(?:end|destroy|kill)[-_]?session',
  'abmelden|ausloggen|d[eé]connexion|uitloggen|afmelden|cerrar[-_]?sesi[oó]n|logga[-_]?ut|wyloguj',
].join('|');
/** A whole name, so that an article at `/help/how-to-log-out` is still fetched. */
const LOG_OUT = new RegExp(
  `^(?:(?:do|user|account|customer|member|auth|sso|saml|wp|force|se)[-_]?)?(?:${WORDS})(?:[-_]?(?:all|user|action|everywhere))?(?:\\.\\w+)*$`,
  'i',
);
/** The parameters whose value says what to do. That of a search does not. */
const VERBS = /^(?:a|act|action|cmd|do|event|func|logintype|main_page|method|mode|op|page|r|route|task|view)$/i;

/** Whether requesting it would evidently end a session. */
export function logsOut(url: string): boolean {
  const { pathname, searchParams } = new URL(url);
  const names = [
    ...pathname
      .replace(/%C3%A9/gi, 'e')
      .replace(/%C3%B3/gi, 'o')
      .split(/[/;]/),
    ...[...searchParams].flatMap(([name, value]) => (VERBS.test(name) ? value.split(/[/.]/) : name)),
  ];
  const isFile = /\.(?:css|gif|ico|jpe?g|m?js|png|svg|webp)$/i.test(pathname);
  return (!isFile && names.some((name) => LOG_OUT.test(name))) || /\/sessions?\/(?:destroy|end)\/?$/i.test(pathname);
}
