import { isDeepStrictEqual } from 'node:util';
import { readPreferences, savePreferences } from '../../../shared/accounts/preferences.ts';
import { reaches } from '../../../shared/accounts/tiers.ts';
import { isSecretHeader, MASK } from '../../../shared/crawl/credentials.ts';
import { refuseField } from '../../../shared/errors.ts';
import type { Call } from './route.ts';
import { DEFAULTS, type Settings, tierOf } from './settings.ts';

const NAME = 'librecrawl';
const PROXY_PASSWORD = /^(\s*\w+:\/\/[^:/]*:).*(?=@)/s;
const HEADER_LINE = /^([^:\r\n]+:[ \t]*)(.*)$/gm;

/** Without what the caller saved at a higher tier than they now have. */
export async function readSettings({ ports, caller }: Call): Promise<Settings> {
  const saved = Object.entries((await readPreferences<Partial<Settings>>(ports, caller, NAME)) ?? {});
  return { ...DEFAULTS, ...Object.fromEntries(saved.filter(([key]) => reaches(caller.tier, tierOf(key)))) };
}

/** Only what differs from the defaults is stored. */
export function saveSettings({ ports, caller }: Call, settings: Settings): Promise<void> {
  const own = Object.entries(settings).filter(
    ([key, value]) => !isDeepStrictEqual(value, DEFAULTS[key as keyof Settings]),
  );
  return savePreferences(ports, caller, NAME, Object.fromEntries(own));
}

export function masked(settings: Settings): Settings {
  return {
    ...settings,
    proxyUrl: settings.proxyUrl.replace(PROXY_PASSWORD, `$1${MASK}`),
    customHeaders: settings.customHeaders.replace(HEADER_LINE, (line, name) =>
      isSecretHeader(name) ? name + MASK : line,
    ),
  };
}

/** Clients send back what they were shown. A proxy's password is kept only for the same proxy. */
export function unmasked(given: Settings, earlier: Settings): Settings {
  const nameOf = (start: string): string => start.trim().toLowerCase();
  const values = new Map(
    [...earlier.customHeaders.matchAll(HEADER_LINE)].map(([, name = '', value]) => [nameOf(name), value]),
  );
  const settings = {
    ...given,
    proxyUrl: given.proxyUrl === masked(earlier).proxyUrl ? earlier.proxyUrl : given.proxyUrl,
    customHeaders: given.customHeaders.replace(HEADER_LINE, (line, name, value) =>
      value === MASK ? name + (values.get(nameOf(name)) ?? MASK) : line,
    ),
  };
  for (const key of ['proxyUrl', 'customHeaders'] as const)
    if (settings[key].includes(MASK)) throw refuseField(key, 'is masked: give its value');
  return settings;
}
