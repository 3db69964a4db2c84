/** What gives each away, in the address or the text of a script. */
const SIGNS = {
  google_analytics: ['google-analytics.com/', 'GoogleAnalyticsObject', '_gaq.push('],
  gtag: ['googletagmanager.com/gtag/js', "gtag('config'", 'gtag("config"'],
  google_tag_manager: ['googletagmanager.com/gtm.js'],
  facebook_pixel: ['/fbevents.js', "fbq('init'", 'fbq("init"'],
  hotjar: ['static.hotjar.com', '_hjSettings'],
  mixpanel: ['mxpnl.com/', 'mixpanel.init('],
} as const;

export type Tracker = keyof typeof SIGNS;
export const TRACKERS = Object.keys(SIGNS) as Tracker[];

const ANY_SIGN = new RegExp(Object.values(SIGNS).flat().map(RegExp.escape).join('|'));
const GOOGLE_ID = /\b(?:G-[A-Z\d]{6,12}|GTM-[A-Z\d]{4,9}|UA-\d{4,10}-\d{1,4})\b/g;
const MAX_IDS = 20;

/** Left out of the row of a page that has none. */
export interface Tracking {
  readonly trackers?: Tracker[];
  readonly tracking_ids?: string[];
}

/** `scripts` has the address of each script file, and the text of each inline script. */
export function findTrackers(scripts: readonly string[]): Tracking {
  const telling = scripts.filter((script) => ANY_SIGN.test(script)).join('\n');
  if (telling === '') return {};
  return {
    trackers: TRACKERS.filter((tracker) => SIGNS[tracker].some((sign) => telling.includes(sign))),
    tracking_ids: [...new Set(telling.match(GOOGLE_ID))].slice(0, MAX_IDS),
  };
}
