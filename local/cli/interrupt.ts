/** What shells report for a command that Ctrl-C ended. */
export const EXIT_PAUSED = 130;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** One Ctrl-C can arrive several times: from the terminal, from npx and from our own launcher. */
const ECHO_MS = 1000;

let watched: AbortSignal | undefined;

/** Aborts at the first request to stop. A second request ends the process at once, which loses a few seconds' work. */
export function watchInterrupts(): AbortSignal {
  if (watched !== undefined) return watched;
  const controller = new AbortController();
  let firstAt: number | undefined;
  const onSignal = (): void => {
    firstAt ??= Date.now();
    if (Date.now() - firstAt > ECHO_MS) process.exit(EXIT_PAUSED);
    controller.abort();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  watched = controller.signal;
  return watched;
}
