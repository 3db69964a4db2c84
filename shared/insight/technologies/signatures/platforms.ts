import { group, type Signature, sign } from '../signature.ts';

export const PLATFORMS: readonly Signature[] = [
  ...group(['CMS'], {
    WordPress: {
      meta: sign`^wordpress(?: %v|\.com|$)`,
      header: sign`^link: .{0,300}rel="https://api\.w\.org/"|^x-pingback: .{0,200}/xmlrpc\.php|^x-redirect-by: wordpress`,
      // Elsewhere `ver` is that of a theme, a plugin or a library.
      asset: sign`^[^?]{0,200}?/wp-(?:includes/(?:(?:css/dist/block-library/style|js/wp-emoji-release|js/wp-embed)(?:\.min)?\.\w{2,3}\?ver=%v$)?|content/)`,
      markup: sign`^rel=https://api\.w\.org/$`,
      snippet: /\b_wpemojiSettings ?=/,
      implies: ['PHP'],
    },
    Drupal: {
      meta: sign`^drupal(?: %v|$| \()`,
      header: sign`^x-generator: drupal(?: %v)?|^x-drupal-(?:dynamic-)?cache:`,
      script: sign`^[^?]{0,200}/misc/drupal\.js`,
      markup: sign`^data-drupal-[\w-]{1,40}=`,
      implies: ['PHP'],
    },
    Joomla: {
      meta: sign`^joomla(?:!? %v|!|$)`,
      asset: sign`^[^?]{0,200}/media/(?:jui/|system/js/core(?:\.min)?\.js)`,
      markup: sign`^class=joomla-script-options$`,
      implies: ['PHP'],
    },
    TYPO3: { meta: sign`^typo3(?: %v)?(?: cms|$)`, asset: sign`^[^?]{0,200}/typo3(?:conf|temp)/`, implies: ['PHP'] },
    Ghost: { meta: sign`^ghost(?: %v|$)`, markup: sign`^data-ghost=http`, implies: ['Node.js'] },
    'Craft CMS': { header: sign`^x-powered-by: (?:.{0,60}, ?)?craft cms`, implies: ['PHP'] },
    MediaWiki: { meta: sign`^mediawiki(?: %v|$)`, markup: sign`^id=mw-content-text$`, implies: ['PHP'] },
    'Adobe Experience Manager': { asset: sign`^[^/]{1,200}/etc\.clientlibs/`, implies: ['Java'] },
    Blogger: { meta: sign`^blogger$` },
    Discourse: { meta: sign`^discourse(?: %v|$)`, implies: ['Ruby on Rails'] },
  }),
  ...group(['CMS', 'Hosting'], {
    Wix: { meta: sign`^wix\.com\b`, header: sign`^x-wix-request-id:`, asset: sign`^static\.parastorage\.com/` },
    Squarespace: { header: sign`^server: squarespace`, asset: sign`^(?:assets|static1?)\.squarespace\.com/` },
    Webflow: { meta: sign`^webflow$`, markup: sign`^data-wf-(?:site|page)=` },
    Framer: { meta: sign`^framer(?: [\da-f]{7}|$)`, markup: sign`^data-framer-hydrate-v2=`, implies: ['React'] },
    'HubSpot CMS': { meta: sign`^hubspot$`, header: sign`^x-hs-hub-id:` },
  }),
  ...group(['E-commerce'], {
    Shopify: {
      header: sign`^x-shop(?:id|ify-stage):|^powered-by: shopify`,
      asset: sign`^cdn\.shopify\.com/|^[^/]{1,200}/cdn/(?:shop/t|shopifycloud)/`,
      snippet: /\bShopify\.(?:shop|theme) ?=[^=]|\bwindow\.Shopify ?=[^=]/,
    },
    WooCommerce: {
      meta: sign`^woocommerce(?: %v|$)`,
      asset: sign`^[^?]{0,200}/plugins/woocommerce/`,
      markup: sign`^class=woocommerce-(?:no-js|page)$`,
      implies: ['WordPress'],
    },
    Magento: {
      header: sign`^x-magento-[\w-]{1,40}:`,
      markup: sign`^type=text/x-magento-init$|^data-mage-init=`,
      asset: sign`^[^/]{1,200}/(?:pub/)?static/version\d{1,12}/frontend/`,
      implies: ['PHP'],
    },
    PrestaShop: {
      meta: sign`^prestashop$`,
      header: sign`^powered-by: prestashop`,
      snippet: /\bvar prestashop ?= ?\{/,
      implies: ['PHP'],
    },
    BigCommerce: { asset: sign`^cdn\d{0,2}\.bigcommerce\.com/` },
    Shopware: { asset: sign`^[^?]{0,200}/bundles/storefront/`, header: sign`^sw-language-id:`, implies: ['PHP'] },
    OpenCart: { asset: sign`^[^?]{0,200}/catalog/view/(?:theme|javascript)/`, implies: ['PHP'] },
    'Salesforce Commerce Cloud': { asset: sign`^[^?]{0,200}/on/demandware\.static/` },
  }),
  ...group(['Plugin'], {
    Elementor: {
      meta: sign`^elementor %v`,
      asset: sign`^[^?]{0,200}/plugins/elementor/`,
      markup: sign`^data-elementor-type=`,
      implies: ['WordPress'],
    },
    'Yoast SEO': { markup: sign`^class=yoast-schema-graph$`, implies: ['WordPress'] },
    'Contact Form 7': {
      asset: sign`^[^?]{0,200}/plugins/contact-form-7/[^?]{1,100}(?:\?ver=%v$)?`,
      implies: ['WordPress'],
    },
  }),
  ...group(['Site generator'], {
    Hugo: { meta: sign`^hugo(?: v?%v|$)` },
    Jekyll: { meta: sign`^jekyll(?: v?%v|$)` },
    Eleventy: { meta: sign`^eleventy(?: v?%v|$)` },
    Hexo: { meta: sign`^hexo(?: %v|$)` },
    Pelican: { meta: sign`^pelican$` },
    Astro: { meta: sign`^astro(?: v?%v|$)`, asset: sign`^[^?]{0,200}/_astro/`, markup: sign`^data-astro-cid-` },
    Gatsby: { meta: sign`^gatsby(?: %v|$)`, markup: sign`^id=___gatsby$`, implies: ['React'] },
    Docusaurus: { meta: sign`^docusaurus(?: v?%v|$)`, markup: sign`^id=__docusaurus$`, implies: ['React'] },
    VitePress: { meta: sign`^vitepress(?: v?%v|$)`, implies: ['Vue.js'] },
    VuePress: { meta: sign`^vuepress(?: v?%v|$)`, implies: ['Vue.js'] },
    MkDocs: { meta: sign`^mkdocs(?:-%v|$)` },
    Sphinx: { meta: sign`^sphinx(?: %v|$)`, script: sign`^[^?]{0,200}/_static/(?:documentation_options|doctools)\.js` },
    Doxygen: { meta: sign`^doxygen(?: %v|$)` },
  }),
];
