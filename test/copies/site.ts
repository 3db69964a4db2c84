import { gzipSync } from 'node:zlib';
import { redirect, typed } from '../support/site.ts';

export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAIAAAACCAAAAABX3VL4AAAADklEQVR4nGNoaGBoaAAABgYCASzBUNcAAAAASUVORK5CYII=',
  'base64',
);
const png = typed('image/png', PNG);
const css = (text) => typed('text/css', text);
const script = (text) => typed('text/javascript', text);

export const HOME = `<!doctype html><html lang="en"><head><title>Loom &amp; "Thread"</title>
<meta http-equiv="Content-Security-Policy" content="default-src https:">
<meta name="description" content="Cloth: by hand">
<link rel="canonical" href="/"><link rel="icon" href="/icon">
<link rel="stylesheet" href="/theme?v=2" integrity="sha256-AAAA" crossorigin>
<script src="/app.js" crossorigin></script></head>
<body><nav><a id="about" href="/old#team">About</a> <a id="deep" href="/docs/a%20b/">Deep</a></nav>
<main><header><h1>Weaving</h1></header><p>We make &lt;b>cloth. <a id="shout" href="/About">Shout</a> <a id="more" href="/list?page=2">More</a>
<a id="gone" href="/gone">Gone</a> <a id="terms" href="/terms.pdf">Terms</a></p>
<img src="/i/1.png" srcset="/i/1.png 1x, /i/2.png 2x" alt="Warp"><img data-src="/i/lazy.png" alt="">
<picture><source srcset="/i/moved.png"><img src="/i/1.png" alt=""></picture>
<p style="background: url(/i/inline.png)">Weft</p><video poster="/i/poster.png" preload="none"><source src="/film.mp4"></video>
<svg><use href="/icons.svg#dot"/></svg></main><footer>Small print</footer></body></html>`;

/** A small site with one of each thing that a copy has to get right. */
export const WEAVERS = {
  '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /private/'),
  '/': { headers: { 'content-encoding': 'gzip', 'set-cookie': 'visit=crumb' }, body: gzipSync(HOME) },
  '/old': redirect(301, '/about'),
  '/about': `<title>About</title><link rel="stylesheet" href="/theme?v=2"><h1>About us</h1><img src="i/2.png">
    <a id="home" href="/">Home</a><a id="down" href="#team">Team</a><p style="height: 200vh"></p><h2 id="team">Team</h2>`,
  '/About': '<title>Shout</title><h1>ABOUT</h1><script type="module" src="/js/main.js"></script>',
  '/list?page=2': '<title>List</title><meta http-equiv="refresh" content="0; url=/latin">',
  '/docs/a%20b/': '<title>Deep</title><base href="/i/"><img src="1.png"><a id="latin" href="../latin">Latin</a>',
  '/latin': typed('text/html; charset=iso-8859-1', Buffer.from('<title>Caf\xe9</title><h1>Cr\xe8me</h1>', 'latin1')),
  '/gone': { status: 404, body: '<title>Lost</title><h1>No such cloth</h1><img src="i/1.png">' },
  '/terms.pdf': typed('application/pdf', '%PDF-1.4'),
  '/theme?v=2': css(
    '@import "css/base.css"; .unused { background: url(/private/p.png), url(http://localhost:1/x.png) }',
  ),
  '/css/base.css': css(`@import "/theme?v=2"; @font-face { font-family: Unused; src: url(f.woff2) }
    h1 { color: rgb(1, 2, 3); background: image-set("../i/set.png" 1x) }`),
  '/css/f.woff2': typed('font/woff2', 'wOF2'),
  '/app.js': script('document.documentElement.dataset.ran = "yes";'),
  '/js/main.js': script('import { word } from "/js/word"; document.title = word;'),
  '/js/word': script('export const word = "Imported";'),
  '/icons.svg': typed(
    'image/svg+xml',
    '<svg><symbol id="dot"><use href="#box"/></symbol><rect id="box" width="7" height="7"/></svg>',
  ),
  '/film.mp4': typed('video/mp4', 'film'),
  '/i/moved.png': redirect(302, '/i/2.png'),
  ...Object.fromEntries(['1', '2', 'lazy', 'inline', 'poster', 'set'].map((name) => [`/i/${name}.png`, png])),
  '/icon': png,
};
