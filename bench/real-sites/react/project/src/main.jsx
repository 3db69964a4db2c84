import { createRoot } from 'react-dom/client';
import { createBrowserRouter, RouterProvider } from 'react-router';
import { Guide, Home, Layout, NotFound } from './pages.jsx';
import './style.css';

const load = (name) => fetch(`/content/${name}.json`).then((response) => response.json());

const router = createBrowserRouter([
  {
    id: 'contents',
    loader: () => load('contents'),
    Component: Layout,
    children: [
      { index: true, Component: Home },
      {
        path: 'guides/:slug',
        loader: ({ params }) => load(`guides/${params.slug}`),
        Component: Guide,
        ErrorBoundary: NotFound,
      },
      { path: '*', Component: NotFound },
    ],
  },
]);

createRoot(document.getElementById('root')).render(<RouterProvider router={router} />);
