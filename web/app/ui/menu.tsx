import { ChevronDown, type LucideIcon } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';

interface MenuProps {
  readonly icon: LucideIcon;
  readonly label: string;
  readonly kind?: 'plain' | 'quiet';
  /** Links and buttons. */
  readonly children: ReactNode;
}

/** A disclosure that closes on a choice, on Escape, and when the pointer or the focus goes elsewhere. */
export function Menu({ icon: Icon, label, kind = 'plain', children }: MenuProps): ReactNode {
  const ref = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const menu = ref.current as HTMLDetailsElement;
    const listening = new AbortController();
    const on = <Type extends keyof DocumentEventMap>(
      type: Type,
      ends: (event: DocumentEventMap[Type]) => boolean,
    ): void =>
      document.addEventListener(
        type,
        (event) => {
          if (!menu.open || !ends(event)) return;
          if (menu.contains(document.activeElement)) menu.querySelector('summary')?.focus();
          menu.open = false;
        },
        { signal: listening.signal },
      );
    on('click', ({ target }) => !menu.querySelector('summary')?.contains(target as Node));
    on('focusin', ({ target }) => !menu.contains(target as Node));
    on('keydown', ({ key }) => key === 'Escape');
    return () => listening.abort();
  }, []);
  return (
    <details ref={ref} className="menu">
      <summary className="button" data-kind={kind}>
        <Icon />
        <span>{label}</span>
        <ChevronDown />
      </summary>
      <div>{children}</div>
    </details>
  );
}
