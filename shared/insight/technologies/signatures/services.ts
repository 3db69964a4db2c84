import { group, type Signature, type Signs, sign } from '../signature.ts';

/** A service whose script is named by an element, or by the snippet that loads it. */
function loaded({ source }: RegExp, call?: RegExp): Signs {
  const address = String.raw`(?:[\w-]{1,40}\.){0,2}(?:${source})`;
  return {
    script: new RegExp(`^${address}`, 'im'),
    snippet: new RegExp(String.raw`["'\x60](?:(?:https?)?:?//|\.)?${address}${call ? `|${call.source}` : ''}`),
  };
}

export const SERVICES: readonly Signature[] = [
  ...group(['Analytics'], {
    'Google Analytics': loaded(
      /google-analytics\.com\/(?:analytics|ga|urchin)\.js|googletagmanager\.com\/gtag\/js(?:\?id=(?:G|UA|GT)-[\w-]{0,20}|$)/,
      /\bgtag\( ?["']config["'], ?["'](?:G|UA)-[\w-]{1,20}|\bga\( ?["']create["']|\b_gaq\.push\(/,
    ),
    'Adobe Analytics': { script: sign`^[^?]{0,200}/(?:appmeasurement(?:\.min)?|s_code)\.js` },
    Matomo: { library: ['matomo', 'piwik'], snippet: /\b_paq\.push\( ?\[/ },
    Plausible: loaded(/plausible\.io\/js\//),
    Fathom: loaded(/cdn\.usefathom\.com\//),
    Umami: loaded(/umami\.is\/script\.js/),
    'Cloudflare Web Analytics': loaded(/static\.cloudflareinsights\.com\/beacon/),
    Hotjar: loaded(/static\.hotjar\.com\//, /\._hjSettings ?=/),
    'Microsoft Clarity': loaded(/clarity\.ms\/tag\//),
    Mixpanel: loaded(/mxpnl\.com\/libs\//, /\bmixpanel\.init\(/),
    Amplitude: loaded(/cdn\.amplitude\.com\//),
    Heap: loaded(/cdn\.heapanalytics\.com\//),
    PostHog: loaded(/posthog\.com\/static\/array\.js/, /\bposthog\.init\(/),
    Segment: loaded(/cdn\.segment\.(?:com|io)\/analytics\.js\//),
    'Yandex Metrica': loaded(/mc\.yandex\.(?:ru|com)\/metrika\//),
  }),
  ...group(['Tag manager'], {
    'Google Tag Manager': loaded(/googletagmanager\.com\/gtm\.js/, /["']gtm\.start["'] ?:/),
    'Adobe Experience Platform Tags': loaded(/assets\.adobedtm\.com\//),
    Tealium: loaded(/tags\.tiqcdn\.com\//),
  }),
  ...group(['Advertising'], {
    'Google Ads': loaded(
      /googletagmanager\.com\/gtag\/js\?id=AW-|googleadservices\.com\/pagead\/conversion/,
      /\bgtag\( ?["']config["'], ?["']AW-/,
    ),
    'Google AdSense': loaded(/googlesyndication\.com\/pagead\/js\/adsbygoogle\.js/),
    'Facebook Pixel': loaded(/connect\.facebook\.net\/\w{2,10}\/fbevents\.js/, /\bfbq\( ?["']init["']/),
    'LinkedIn Insight Tag': loaded(/snap\.licdn\.com\/li\.lms-analytics\//),
    'TikTok Pixel': loaded(/analytics\.tiktok\.com\/i18n\/pixel\//),
    'Microsoft Advertising': loaded(/bat\.bing\.com\/bat\.js/),
  }),
  ...group(['Marketing'], {
    HubSpot: loaded(/js(?:-\w{2,4})?\.(?:hs-scripts\.com|hsforms\.net|hs-analytics\.net)\//),
    Mailchimp: loaded(/chimpstatic\.com\/mcjs-connected\//),
    Klaviyo: loaded(/static\.klaviyo\.com\/onsite\//),
    Optimizely: loaded(/cdn\.optimizely\.com\/js\//),
  }),
  ...group(['Monitoring'], {
    Sentry: loaded(/sentry-cdn\.com\/(?:(\d{1,3}\.\d{1,3}\.\d{1,3})\/)?/, /\bSentry\.init\(/),
    'New Relic': loaded(/js-agent\.newrelic\.com\//, /\bNREUM\.(?:info|init|loader_config) ?=/),
    Datadog: loaded(/datadoghq-browser-agent\.com\//),
  }),
  ...group(['Consent'], {
    OneTrust: loaded(/cdn\.cookielaw\.org\/|cdn\.onetrust\.com\//),
    Cookiebot: loaded(/consent\.cookiebot\.(?:com|eu)\//),
    CookieYes: loaded(/cdn-cookieyes\.com\//),
    Usercentrics: loaded(/(?:app|web\.cmp)\.usercentrics\.eu\//),
    Didomi: loaded(/sdk\.privacy-center\.org\//),
    iubenda: loaded(/cdn\.iubenda\.com\/cs\//),
    Osano: loaded(/cmp\.osano\.com\//),
  }),
  ...group(['Payments'], {
    Stripe: loaded(/js\.stripe\.com\/|checkout\.stripe\.com\/checkout\.js/),
    PayPal: loaded(/paypal\.com\/sdk\/js|paypalobjects\.com\/api\/checkout/),
    Braintree: loaded(/js\.braintreegateway\.com\/(?:web\/(\d{1,3}\.\d{1,3}\.\d{1,3})\/)?/),
    Square: loaded(/web\.squarecdn\.com\//),
    Adyen: loaded(/checkoutshopper-\w{1,10}\.(?:cdn\.)?adyen\.com\//),
    Klarna: loaded(/js\.klarna\.com\/|x\.klarnacdn\.net\/kp\//),
    Paddle: loaded(/cdn\.paddle\.com\/paddle\//),
  }),
  ...group(['Chat'], {
    Intercom: loaded(/widget\.intercom\.io\/widget\/|js\.intercomcdn\.com\//, /\bwindow\.intercomSettings ?=/),
    Zendesk: loaded(/static\.zdassets\.com\/ekr\//),
    Drift: loaded(/js\.driftt\.com\//),
    Crisp: loaded(/client\.crisp\.chat\//),
    'Tawk.to': loaded(/embed\.tawk\.to\//),
    LiveChat: loaded(/cdn\.livechatinc\.com\//),
    Tidio: loaded(/code\.tidio\.co\//),
  }),
  ...group(['Security'], {
    reCAPTCHA: loaded(/(?:google\.com|recaptcha\.net)\/recaptcha\/(?:api|enterprise)\.js/),
    hCaptcha: loaded(/hcaptcha\.com\/1\/api\.js/),
    'Cloudflare Turnstile': loaded(/challenges\.cloudflare\.com\/turnstile\//),
  }),
  ...group(['Search'], { Algolia: { library: ['algoliasearch', 'instantsearch.js', '@docsearch/js'] } }),
  ...group(['Embed'], {
    YouTube: { frame: sign`^(?:www\.)?youtube(?:-nocookie)?\.com/embed/` },
    Vimeo: { frame: sign`^player\.vimeo\.com/video/` },
    'Google Maps': { ...loaded(/maps\.googleapis\.com\/maps\/api\/js/), frame: sign`^www\.google\.com/maps/embed` },
    Disqus: loaded(/disqus\.com\/embed\.js/),
  }),
];
