import { counted, formatCount } from '../text/strings.ts';
import { type Cause, type Damage, hasMostVisitors, isMost } from './damage.ts';

/** What is so wrong with a site that it is said before all else. */
export interface Disaster {
  readonly sentence: string;
  /** The highest score that the site can have. */
  readonly ceiling: number;
  /** The problems that come first, in order. */
  readonly rules: readonly string[];
}

const MOST_LOST = 49;
const BADLY_HURT = 74;

/** The worst that the damage amounts to, if anything. */
export function disasterOf(damage: Damage): Disaster | undefined {
  const { lost, meant, causes } = damage;
  const losses = causes.filter(({ harm }) => harm.effect === 'lost');
  const [widest] = losses;
  if (widest !== undefined && isMost(lost, damage)) {
    const rules = losses.filter(({ pages }, at) => at === 0 || pages * 5 >= meant.pages).map(({ harm }) => harm.rule);
    const others = lost.pages - widest.pages;
    const more = others === 0 ? '' : `, and other faults keep ${formatCount(others)} more out`;
    return { sentence: `${outcomeOf(widest, damage)}: ${factOf(widest, damage)}${more}.`, ceiling: MOST_LOST, rules };
  }
  const hurt = (cause: Cause, sentence: string): Disaster => ({
    sentence,
    ceiling: BADLY_HURT,
    rules: [cause.harm.rule],
  });
  const atHome = ({ harm, details }: Cause): string => `its home page ${harm.says(details)[1]}`;
  const hindrance = causes.find((cause) => cause.harm.effect === 'hindered' && isMost(cause, damage));
  if (hindrance) return hurt(hindrance, `Most of this site is hard to find: ${factOf(hindrance, damage)}.`);
  const home = losses.find(({ hasHome }) => hasHome);
  if (home) return hurt(home, `This site cannot be found by its name: ${atHome(home)}.`);
  const [busiest] = losses.toSorted((one, other) => other.visitors - one.visitors);
  if (busiest && hasMostVisitors(lost, damage))
    return hurt(
      busiest,
      `Most of this site's traffic is at risk: pages that bring it ${busiest.harm.says(busiest.details)[0]}.`,
    );
  const closed = causes.find(({ hasHome }) => hasHome);
  return closed && hurt(closed, `Most of this site is hard to find: ${atHome(closed)}.`);
}

function outcomeOf({ harm, details, pages }: Cause, { meant, lost }: Damage): string {
  const who = harm.shutsOut?.(details);
  if (who === undefined)
    return lost.pages < meant.pages ? 'Most of this site cannot be indexed' : 'Nothing can be indexed';
  const verb = details.includes('noindex') ? 'index' : 'crawl';
  return `${who} cannot ${verb} ${pages < meant.pages ? 'most of ' : ''}this site`;
}

function factOf({ harm, details, pages, hasHome }: Cause, { meant }: Damage): string {
  const [ofSeveral, ofOne] = harm.says(details);
  if (pages === 1) return `${hasHome ? 'its home page' : 'one page'} ${ofOne}`;
  const whole = `${counted(meant.pages, 'page')} that should be found`;
  return `${pages < meant.pages ? `${formatCount(pages)} of the` : 'all'} ${whole} ${ofSeveral}`;
}
