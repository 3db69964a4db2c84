import { type ComponentType, type ReactNode, useEffect } from 'react';
import { Route, Switch, useLocation } from 'wouter';
import { useViewer, type Viewer } from '../api/session.ts';
import { Tabs } from '../ui/links.tsx';
import { Missing } from '../ui/states.tsx';
import { Cobweb } from './cobweb.tsx';

export function useTitle(...parts: readonly (string | undefined)[]): void {
  const title = [...parts, 'Gossamer'].filter(Boolean).join(' · ');
  useEffect(() => {
    document.title = title;
  }, [title]);
}

export interface Heading {
  readonly title: string;
  /** The line under the title. */
  readonly detail?: ReactNode;
  readonly actions?: ReactNode;
}

interface ScreenProps extends Heading {
  readonly section?: string;
  readonly tabs?: ReactNode;
  readonly children: ReactNode;
}

export function Screen({ title, detail, actions, section, tabs, children }: ScreenProps): ReactNode {
  useTitle(section, title);
  return (
    <>
      <div className="masthead">
        <Cobweb />
        <div className="heading">
          <div>
            <h1 dir="auto">{title}</h1>
            <div className="detail">{detail}</div>
          </div>
          {actions && <div className="actions">{actions}</div>}
        </div>
        {tabs}
      </div>
      <div className="content">{children}</div>
    </>
  );
}

/** For `Loaded`: a screen whose heading is not known yet. */
export function framed(title: string): (state: ReactNode) => ReactNode {
  return (state) => <Screen title={title}>{state}</Screen>;
}

/** One part of a crawl, a project or an account. */
export interface View<Props> {
  /** Under its subject's path. It may have parameters, which its tab leaves out. */
  readonly path: string;
  /** A view without one has no tab. */
  readonly label?: string;
  readonly Component: ComponentType<Props>;
  readonly isFor?: (viewer: Viewer) => boolean;
}

interface TabbedProps<Props> extends Heading {
  readonly base: string;
  readonly views: readonly View<Props>[];
  /** What each view is given. */
  readonly subject: Props;
}

export function TabbedScreen<Props extends object>({
  base,
  views,
  subject,
  ...heading
}: TabbedProps<Props>): ReactNode {
  const viewer = useViewer();
  const [location] = useLocation();
  const offered = views.filter(({ isFor }) => isFor?.(viewer) ?? true);
  const sectionOf = (path: string): string => /^\/[^/]+/.exec(path)?.[0] ?? '';
  const tabs = offered.flatMap(({ path, label }) => {
    const isCurrent = sectionOf(path) === sectionOf(location.slice(base.length));
    return label === undefined ? [] : [{ label, href: base + sectionOf(path), isCurrent }];
  });
  return (
    <Screen
      {...heading}
      section={tabs.find(({ isCurrent }) => isCurrent)?.label}
      tabs={tabs.length > 1 && <Tabs label="Sections" tabs={tabs} />}
    >
      <Switch>
        {offered.map(({ path, Component }) => (
          <Route key={path} path={base + path}>
            <Component {...subject} />
          </Route>
        ))}
        <Route>
          <Missing />
        </Route>
      </Switch>
    </Screen>
  );
}
