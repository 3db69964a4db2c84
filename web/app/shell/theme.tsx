import { Monitor, Moon, Sun } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../ui/button.tsx';
import { Signal, useSignal } from '../ui/signal.ts';

const KEY = 'gossamer-theme';
const THEMES = {
  system: { icon: Monitor, next: 'light' },
  light: { icon: Sun, next: 'dark' },
  dark: { icon: Moon, next: 'system' },
} as const;
type Theme = keyof typeof THEMES;

/** A browser may forbid storage. Then a choice lasts until the page is loaded again. */
function withStorage<Result>(act: (storage: Storage) => Result): Result | undefined {
  try {
    return act(localStorage);
  } catch {
    return undefined;
  }
}

const theme = new Signal<Theme>('system');

function choose(chosen: Theme): void {
  theme.set(chosen);
  document.documentElement.dataset.theme = chosen;
  withStorage((storage) => storage.setItem(KEY, chosen));
}

export function restoreTheme(): void {
  const stored = withStorage((storage) => storage.getItem(KEY));
  if (stored === 'light' || stored === 'dark') choose(stored);
}

export function ThemeSwitch(): ReactNode {
  const current = useSignal(theme);
  const { icon, next } = THEMES[current];
  return (
    <Button kind="quiet" icon={icon} label={`Theme: ${current}. Switch to ${next}`} onClick={() => choose(next)} />
  );
}
