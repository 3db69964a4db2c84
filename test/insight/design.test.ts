import { describe, expect, it } from 'vitest';
import { Source } from '../../shared/extract/source.ts';
import { Styles } from '../../shared/insight/design/styles.ts';
import { range } from '../support/site.ts';

function designOf(css, ...pages) {
  const styles = new Styles();
  styles.addSheet('https://a.test/css/site.css', css);
  for (const [at, html] of pages.entries()) styles.addPage(`https://a.test/${at}`, new Source(Buffer.from(html)));
  return styles.report();
}
const counts = (list) =>
  Object.fromEntries(list.map(({ value, family, name, count }) => [value ?? family ?? name, count]));
const colorsOf = (...given) => counts(designOf(...given).colors);

describe('colours', () => {
  it('are one however they are written', () => {
    const ways = [
      'red',
      '#F00',
      '#ff0000ff',
      'RGB(255, 0, 0)',
      'rgb(100% 0% 0%)',
      'hsl(0deg 100% 50%)',
      'hwb(0 0% 0%)',
    ];
    const css = [...ways, 'oklch(0.62796 0.25768 29.234)', 'red!important'].map((way) => `a{color:${way}}`).join('');
    expect(colorsOf(css)).toEqual({ '#ff0000': 9 });
  });

  it('have their roles, also in shorthands and gradients', () => {
    const { colors } = designOf(`a { border: 1px solid navy; background: linear-gradient(navy, navy 20%, transparent);
      -webkit-box-shadow: 0 0 2px rgba(0, 0, 0, .5); outline-color: currentColor }`);
    expect(colors).toMatchObject([
      { value: '#000080', count: 3, roles: ['background', 'border'] },
      { value: '#00000080', count: 1, roles: ['shadow'] },
    ]);
  });

  it('are not taken from what only looks like one', () => {
    const css = `#fad, .red, a[href="#bad"]:hover { /* color: #111 */ content: "color: #222"; font-family: Red Hat;
      animation: tan 1s; grid-area: navy; background: url(a.svg#abc), url("data:,;color:#333"); white-space: pre }
      @supports (color: #444) { a { top: 0 } }`;
    const html = '<p>color: #555</p><pre><b style="color: #666">a</b></pre><!-- <style>a{color:#777}</style> -->';
    expect(colorsOf(css, `${html}<svg><path style="fill: #888"/></svg>`)).toEqual({});
  });

  it('are read through custom properties', () => {
    const { colors, variables } = designOf(`
      @media (prefers-color-scheme: dark) { :root { --brand: #000001 } }
      a { color: var(--link); background: var(--none, var(--brand)); fill: var(--loop) }
      b { --o: .5; color: rgb(var(--rgb) / var(--o)) }
      :root { --brand: #123; --link: var(--brand); --rgb: 1 2 3; --o: 1; --loop: var(--loop) }
      .dark { --brand: #000002 }`);
    expect(colors.map(({ value, count, variables }) => [value, count, variables])).toEqual([
      ['#112233', 2, ['--brand', '--link']],
      ['#01020380', 1, []],
      ['#000001', 0, ['--brand']],
      ['#000002', 0, ['--brand']],
    ]);
    expect(variables[0]).toEqual({ name: '--brand', value: '#123', count: 2 });
  });

  it('count once for what each page repeats', () => {
    const page = '<style>a{color:blue}</style><p style="color:lime"><p style="color:lime">';
    expect(colorsOf('', page, page, page)).toEqual({ '#00ff00': 2, '#0000ff': 1 });
  });

  it('survive nesting, slips, and variables that double at each step', () => {
    const doubling = range(60, (at) => `--v${at}: var(--v${at + 1}) var(--v${at + 1})`).join(';');
    const css = `<!-- :root { ${doubling} } --> a { color: var(--v0); oops; *zoom: 1; b:hover { color: red } color: red } } i { color: red`;
    expect(colorsOf(css)).toEqual({ '#ff0000': 3 });
  });
});

it('reads type from longhands, the shorthand and @font-face', () => {
  const { typography } = designOf(`
    @font-face { font-family: "Tide Sans"; font-weight: 100 900; src: local(Tide), url(../a.woff2) format("woff2"), url("b.ttf") }
    :root { --sans: 'Tide Sans', Helvetica Neue, sans-serif }
    body { font: italic 300 1rem/1.50 var(--sans) } h1 { font-family: tide sans; font-size: 24PT; font-weight: bold }
    code { font: bold 1rem monospace } a { font: inherit; font-family: inherit; font-size: inherit }`);

  expect(typography).toEqual({
    families: [
      { family: 'Tide Sans', count: 2, fallbacks: ['Helvetica Neue', 'sans-serif'] },
      { family: 'monospace', count: 1, fallbacks: [] },
    ],
    sizes: [
      { value: '1rem', px: 16, count: 2 },
      { value: '24pt', px: 32, count: 1 },
    ],
    weights: [
      { value: '700', count: 2 },
      { value: '300', count: 1 },
    ],
    line_heights: [{ value: '1.5', px: null, count: 1 }],
    font_faces: [
      {
        family: 'Tide Sans',
        weight: '100 900',
        style: 'normal',
        sources: ['https://a.test/a.woff2', 'https://a.test/css/b.ttf'],
      },
    ],
  });
});

it('reads spacing and radii, and no other length', () => {
  const { spacing, radii } = designOf(`:root { --unit: .25rem }
    a { margin: 0 auto .5rem; padding-inline: calc(var(--unit) * 2) 0px; row-gap: 8px; width: 9px; letter-spacing: 1px; border-radius: 4px }`);
  expect([counts(spacing), counts(radii)]).toEqual([{ '0.5rem': 2, '8px': 1 }, { '4px': 1 }]);
});

it('reads breakpoints in either syntax, and only widths of the screen', () => {
  const { breakpoints } = designOf(
    `@media screen and (min-width:768px){} @media (width >= 48em) {} @media (400px < width <= 64rem), print {}
    a { max-width: 111px; @media not all and (min-width: 640px) { top: 0 } } @media ((hover) and (1200px > width)) {}
    @media (min-height: 222px) {} @container (min-width: 333px) {} @supports (min-width: 444px) {} /* @media (width > 5px) {} */`,
    '<link rel=stylesheet href=a.css media="(max-width: 768px)"><source media="(min-width: 555px)">',
  );
  expect(breakpoints.map(({ px, count, bounds }) => `${px} ${count} ${bounds}`)).toEqual([
    '400 1 min',
    '640 1 max',
    '768 3 min,max',
    '1024 1 max',
    '1200 1 max',
  ]);
});

it('counts components, and not their parts or their namesakes', () => {
  const page = `<nav class=navbar><a class="btn btn-primary nav-link">a</a></nav><div class="card card--wide"><p class=card-body></div>
    <div class=ProductCard><p class=discard><p class=card__title></div><form><input type=hidden><input><input type=submit></form>`;
  const { components } = designOf(
    '.btn, .btn:hover {} button {} table, dialog {} .modal {} a[class=".badge"] {}',
    page,
    '<button>',
  );

  expect(counts(components)).toEqual({ button: 3, card: 2, navigation: 1, form: 1, input: 1, modal: 0 });
  expect(components[0]).toMatchObject({ pages: 2, rules: 2, classes: ['btn', 'btn-primary'], url: 'https://a.test/0' });
});
