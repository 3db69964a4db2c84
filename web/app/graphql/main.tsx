import { createRoot } from 'react-dom/client';
import { restoreTheme } from '../shell/theme.tsx';
import { Explorer } from './explorer.tsx';
import './style.css';

restoreTheme();
createRoot(document.getElementById('app') as HTMLElement).render(<Explorer />);
