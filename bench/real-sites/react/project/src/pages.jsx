import { useEffect } from 'react';
import { Link, Outlet, useLoaderData, useRouteLoaderData } from 'react-router';

const SITE = 'Debian Field Guide';

function useTitle(title) {
  useEffect(() => {
    document.title = title ? `${title} | ${SITE}` : SITE;
  }, [title]);
}

function GuideLink({ guide }) {
  return <Link to={`/guides/${guide.slug}`}>{guide.title}</Link>;
}

function Sections({ chapter }) {
  const sections = useRouteLoaderData('contents').filter((guide) => guide.chapter.slug === chapter.slug);
  return (
    <ul>
      {sections.map((guide) => (
        <li key={guide.slug}>
          <GuideLink guide={guide} />
        </li>
      ))}
    </ul>
  );
}

function useChapters() {
  return useRouteLoaderData('contents').filter((guide) => guide.slug === guide.chapter.slug);
}

export function Layout() {
  return (
    <>
      <nav>
        <Link to="/">{SITE}</Link>
        {useChapters().map((chapter) => (
          <GuideLink key={chapter.slug} guide={chapter} />
        ))}
      </nav>
      <main>
        <Outlet />
      </main>
      <footer>From The Debian Administrator’s Handbook, under CC BY-SA 3.0.</footer>
    </>
  );
}

export function Home() {
  useTitle();
  return (
    <>
      <h1>{SITE}</h1>
      <p>How to install Debian, set it up, work on it and keep it safe.</p>
      {useChapters().map((chapter) => (
        <section key={chapter.slug}>
          <h2>{chapter.title}</h2>
          <Sections chapter={chapter} />
        </section>
      ))}
    </>
  );
}

export function Guide() {
  const { title, html, chapter } = useLoaderData();
  useTitle(title);
  return (
    <>
      <h1>{title}</h1>
      <article dangerouslySetInnerHTML={{ __html: html }} />
      <aside>
        <h2>In this chapter</h2>
        <Sections chapter={chapter} />
      </aside>
    </>
  );
}

export function NotFound() {
  useTitle('Page not found');
  return <h1>Page not found</h1>;
}
