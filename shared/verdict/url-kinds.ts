/** What a URL's own words say of its purpose. The conditions are SQL over an expression for the URL. */
import { literal } from '../query/sql.ts';

function anyOf(words: string): string {
  return `(?:${words.trim().replaceAll('-', '[-_]?').split(/\s+/).join('|')})`;
}

const ACCOUNT = `log-(?:in|out|on|off) sign-(?:in|out|up) wp-login register registration (?:my-)?accounts? dashboard (?:lost|forgot|reset)-password
  password-reset oauth2? sso unsubscribe anmelden abmelden (?:mein-)?konto connexion inscription mon-compte mi-cuenta
  iniciar-sesion accedi inloggen`;
const ADMIN = 'admin administrator xmlrpc cgi-bin cdn-cgi backend typo3 ghost private internal';
const BUYING = `(?:shopping-)?cart basket checkout wish-list thank-you thanks order-(?:received|confirmation) warenkorb kasse panier
  carrito carrello winkelwagen`;
const LEGAL = `privacy(?:-(?:policy|notice|statement|(?:and-)?cookies))? terms(?:-(?:of-(?:use|service|sale)|(?:and-)?conditions))? tos eula
  legal(?:-notice)? imprint disclaimer cookie-(?:policy|notice|settings) gdpr impressum datenschutz(?:erklaerung|erkl%C3%A4rung)? agb
  widerruf(?:sbelehrung)? mentions-legales cg[uv] (?:politique-de-)?confidentialite aviso-legal (?:politica-de-)?privacidade?
  note-legali privacyverklaring algemene-voorwaarden`;
const SEARCH = 'search(?:-results)? catalogsearch suche recherche buscar busca cerca zoeken';
/** Such a word names a page of the site's own only at the end of a path: /cookies/ginger is a recipe. */
const LAST_ONLY = 'cookies print feed rss 404 genindex py-modindex';

const PATH = '^[^/]*//[^/]*(?:/[^?]*)?/';
/** Deeper down, a folder of such a name is a topic, as /docs/admin/ is. */
const TOP = '^[^/]*//[^/]*/(?:(?:[a-z]{2}(?:[-_][a-z]{2})?|users?|customer|shop|index[.]php)/)?';
const END = '(?:[.](?:html?|php|aspx?))?';

const UTILITY = [
  `${PATH}wp-(?:admin|json|content|includes)/`,
  `${TOP}${anyOf(`${ACCOUNT} ${ADMIN} ${BUYING} ${SEARCH} legal policies`)}/`,
  `${PATH}${anyOf(`${ACCOUNT} ${ADMIN} ${BUYING} ${SEARCH} ${LEGAL} ${LAST_ONLY}`)}${END}/?(?:[?]|$)`,
].join('|');

const LISTING = [
  `${PATH}${anyOf('tags? tagged (?:product|post|blog)-tag labels? schlagwort etiquetas? authors? autor auteur')}${END}(?:[/?]|$)`,
  `${PATH}archives?${END}/?(?:[?]|$)`,
  `${PATH}(?:19|20)[0-9]{2}(?:/[01][0-9](?:/[0-3][0-9])?)?/?(?:[?]|$)`,
].join('|');

const VIEW = [
  `${PATH}(?:page|seite|pagina)[/-]?[0-9]+${END}/?(?:[?]|$)`,
  `${PATH}${anyOf('sort(?:ed)?(?:-by)? order-by filters? print amp lang currency share go out redirect recommends')}(?:[/?]|$)`,
].join('|');

/** Some sites have one script for all pages, and tell them apart by a single parameter. */
const CONTENT_QUERY = `[?]${anyOf('p id page-id product-id article-id post-id pid title article product item post story topic slug sku t')}=[^&]*$|[?]page=[^&0-9][^&]*$`;

const matches = (url: string, pattern: string): string => `regexp_matches(${url}, ${literal(`(?i)${pattern}`)})`;

/** A page to log in, pay, search, administer or read the small print on. Nobody minds that search engines leave it out. */
export function isUtility(url: string): string {
  return matches(url, UTILITY);
}

/** A list of other pages by tag, author or date. */
export function isListing(url: string): string {
  return matches(url, LISTING);
}

/** Another view of a page, such as sorted, filtered, further on, for print or with a tracking code, or a way through to one. */
export function isVariant(url: string): string {
  return `(contains(${url}, '?') AND NOT ${matches(url, CONTENT_QUERY)} OR ${matches(url, VIEW)})`;
}

/** Many sites want these found, and many keep them out. Either is meant. */
export function isCategory(url: string): string {
  return matches(url, `${PATH}${anyOf('categor(?:y|ies|ie|ia) kategorie rubrique')}(?:[/?]|$)`);
}

/** Where there is no answer to tell by. */
export function isFile(url: string): string {
  const endings =
    'pdf docx? xlsx? pptx? csv txt xml json rss zip gz tgz dmg exe jpe?g png gif webp avif svg ico mp[34] webm css js';
  return matches(url, `^[^/]*//[^?]*/[^?]*[.]${anyOf(endings)}(?:[?]|$)`);
}
