import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { type AroundNavHandler, Router } from 'wouter';
import './styles/index.css';
import { cache } from './api/cache.ts';
import { App } from './app.tsx';
import { placeOf } from './shell/address.ts';
import { restoreTheme } from './shell/theme.tsx';

/** A new screen starts at its top. Back and Forward do not pass through here, so the browser restores those. */
const startAtTop: AroundNavHandler = (navigate, to, options) => {
  const here = (): string => placeOf(location.pathname, new URLSearchParams(location.search));
  const before = here();
  navigate(to, options);
  if (here() !== before) scrollTo(0, 0);
};

restoreTheme();
createRoot(document.getElementById('app') as HTMLElement).render(
  <QueryClientProvider client={cache}>
    <Router base="/app" aroundNav={startAtTop}>
      <App />
    </Router>
  </QueryClientProvider>,
);
