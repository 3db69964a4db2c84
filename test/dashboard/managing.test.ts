import { describe, expect, it } from 'vitest';
import { serveReceiver, signatureOf } from '../notify/services.ts';
import { linking, serveSite } from '../support/site.ts';
import { eventually, useDashboard } from './support.ts';

const { api, open } = useDashboard({ entrance: { allowsGuests: true } });

describe('a project', () => {
  it('has settings whose errors are shown at their fields, and whose secrets survive a save', async () => {
    const login = `Basic ${btoa('editor:open sesame')}`;
    using site = await serveSite({
      '/': ({ request }) =>
        request.headers.authorization === login ? linking() : { status: 401, headers: { 'www-authenticate': 'Basic' } },
    });
    const http_auth = { username: 'editor', password: 'open sesame', scheme: 'Basic' };
    const { project, config } = await api.prepare(site.url('/'), { http_auth, max_query_variants: 7 });
    await using tab = await open(`/projects/${project.id}/files`);
    const file = (name, text) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
    const choose = (...files) => tab.page.getByLabel('Files', { exact: true }).setInputFiles(files);
    await tab.page.getByRole('button', { name: 'Upload files' }).first().click();
    await tab.page.getByLabel('What they hold').selectOption('seed');
    await choose(file('seeds.txt', '/'), file('none.txt', ''));
    await tab.press('Upload');
    await tab.sees('The file none.txt is empty.');
    await choose(file('seeds.txt', '/'));
    await tab.confirm('Upload');
    await tab.sees(/^Read$/);
    const { user_files } = await api.ok('GET', `/projects/${project.id}/ingest_files`);
    expect(user_files).toMatchObject([{ name: 'seeds.txt', kind: 'seed' }]);
    await tab.page.goto(`/app/projects/${project.id}/settings/${config.id}`);

    await tab.fill('No URLs that match', '/drafts/\n(');
    await tab.press('Save');
    await tab.sees(/^Line 2 /);
    expect(await tab.page.locator(':focus[aria-invalid=true]').getAttribute('name')).toBe('exclude_patterns');
    await tab.fill('No URLs that match', '/drafts/');
    await tab.fill('Most pages', '1,500');
    await tab.page.getByLabel('seeds.txt').check();
    await tab.press('All settings, as JSON');
    expect(await tab.page.getByRole('textbox', { name: 'Settings' }).inputValue()).not.toContain('sesame');
    await tab.press('Save');
    await tab.sees('The configuration is saved.');
    await tab.press('New crawl');
    await tab.confirm('Start crawl');
    await tab.sees('200 OK');

    const [{ crawl_config }] = (await api.ok('GET', `/projects/${project.id}/crawls`)).crawls;
    expect(crawl_config).toMatchObject({ exclude_patterns: ['/drafts/'], max_url: 1500, max_query_variants: 7 });
    expect(crawl_config.user_input_files).toEqual([user_files[0].id]);
  });

  it('has notifications that are tested before they are saved, keep their secrets, and are logged', async () => {
    using receiver = await serveReceiver();
    const secret = 'open sesame';
    const custom_webhooks = ['/first', '/second'].map((path) => ({ url: receiver.url(path), secret }));
    const { project, config } = await api.prepare('http://127.0.0.1:9/', { notifications: { custom_webhooks } });
    await using tab = await open(`/projects/${project.id}/settings/${config.id}`);

    await tab.press('Remove Webhook 1');
    await tab.page.getByRole('group', { name: 'Webhook' }).getByLabel('When').selectOption('alerts');
    await tab.press('Add Slack');
    await tab.fill('Channel', '#seo');
    await tab.press('Save');
    await tab.sees('Must be the URL of an incoming webhook');
    await tab.fill('Incoming webhook URL', receiver.url('/services/revoked'));
    await tab.press('Send a test');
    await tab.sees('It answered 404: no_service.');
    await tab.press('Save');
    await tab.sees('The configuration is saved.');
    await tab.follow('Notifications');
    await eventually(async () => (await tab.column(4)).sort()).toEqual(['Delivered', 'Failed']);

    const [{ headers, body }] = receiver.at('/second');
    expect(headers['x-oncrawl-webhook-signature']).toBe(signatureOf(secret, body));
    const { crawl_config } = await api.ok('GET', `/projects/${project.id}/crawl_configs/${config.id}`);
    expect(crawl_config.notifications).toEqual({
      email_recipients: null,
      custom_webhooks: [{ url: receiver.url('/second'), secret_enabled: true, when: 'alerts' }],
      slack: [{ name: '#seo', webhook_url: '********' }],
      telegram: [],
    });
  });

  it('gets a configuration and a schedule, and is deleted only once that is confirmed', async () => {
    const { project } = await api.ok('POST', '/projects', {
      project: { name: 'Shop', start_url: 'http://127.0.0.1:9/' },
    });
    const path = `/projects/${project.id}`;
    await using tab = await open(`${path}/schedules`);

    await tab.follow('Save a configuration');
    await tab.fill('Name', 'Nightly');
    await tab.press('Save');
    await tab.sees('The configuration is saved.');
    await tab.follow('Schedules');
    await tab.press('New schedule');
    await tab.fill('First run', '2090-03-01T04:30');
    await tab.confirm('Schedule');
    await tab.sees('1 Mar 2090, 04:30');
    expect((await api.ok('GET', `${path}/scheduled_crawls`)).scheduled_crawls).toMatchObject([{ recurrence: 'week' }]);

    await tab.press('Delete the project');
    await tab.page.keyboard.press('Enter');
    await tab.page.keyboard.press('Escape');
    expect(await tab.page.locator(':focus').getAttribute('aria-label')).toBe('Delete the project');
    expect((await api.send('GET', path)).status).toBe(200);
    await tab.press('Delete the project');
    await tab.confirm('Delete the project');
    await tab.heading('Audit a site');
    expect((await api.send('GET', path)).status).toBe(404);
  });
});

describe('a site over time', () => {
  it('has alerts that are set in the form, and lead to their URLs, the comparison and the trends', async () => {
    using site = await serveSite({ '/': linking('/kept', '/lost'), '/kept': '<title>Old</title>', '/lost': linking() });
    const own = { name: 'Fetched', filter: { field: ['fetched', 'equals', true] }, below: 4, severity: 'info' };
    const { project, config, launchPath } = await api.prepare(site.url('/'), {
      alerts: { new_pages_detected: false, disappeared_pages: 5, thresholds: [own] },
    });
    const crawl = async () => api.reach((await api.ok('POST', launchPath)).crawl, 'done');
    await using tab = await open(`/projects/${project.id}/settings/${config.id}`);

    await tab.press('Add a threshold');
    await tab.page.getByLabel('Make a comparison as each crawl ends').check();
    await tab.press('Save');
    await tab.sees('The configuration is saved.');
    const first = await crawl();
    expect(first.crawl_config.trigger_coc).toBe(true);
    expect(first.crawl_config.alerts).toEqual({
      ...config.alerts,
      thresholds: [own, { rule: 'client_error', above: 0, severity: 'warning' }],
    });
    Object.assign(site.routes, { '/kept': '<title>New</title>', '/lost': { status: 404 } });
    await crawl();

    await tab.page.goto(`/app/projects/${project.id}/alerts`);
    await tab.follow('1 URL is newly broken.');
    await eventually(() => tab.page.locator('details[open] li').allInnerTexts()).toEqual(['/lost']);
    await tab.press('See it in the comparison');
    await eventually(() => tab.column(1)).toEqual(['/lost']);
    await tab.follow('Pages');
    await tab.page.getByLabel('Changed field').selectOption('title');
    await tab.page.getByRole('searchbox').fill('kept');
    await eventually(() => tab.page.locator('td dd bdi').allInnerTexts()).toEqual(['Old', 'New']);
    await tab.press('Export');
    await tab.confirm('Download');
    await tab.sees('Exported 1 row.');
    await tab.follow('Findings');
    await tab.follow('New 2');
    await eventually(async () => (await tab.column(1)).sort()).toEqual(['/', '/lost']);

    await tab.press('Delete the comparison');
    await tab.confirm('Delete');
    await tab.heading('No comparisons yet');
    await tab.press('Compare two crawls');
    await tab.confirm('Compare');
    await tab.follow('All comparisons');
    await tab.follow('Trends');
    const slider = tab.page.getByRole('slider', { name: 'Pages, by crawl' });
    expect(await slider.getAttribute('aria-valuetext')).toMatch(/Crawled: 3. Indexable: 2. It raised 3 alerts.$/);
    await slider.press('ArrowLeft');
    await tab.page.getByRole('link', { name: 'The crawl of' }).press('Enter');
    await tab.sees('This crawl is the baseline.');
  });
});

describe('an account', () => {
  it('is asked for, approved, and signed in to again after a reset of its password', async () => {
    await using editor = await open('/account/tokens', null);
    const signIn = async (password) => {
      await editor.fill('Username or e-mail', 'editor');
      await editor.fill('Password', password);
      await editor.press('Sign in');
    };
    await editor.press('Ask for an account');
    await editor.fill('Username', 'editor');
    await editor.fill('E-mail', 'editor@example.com');
    await editor.fill('Password', 'the first password');
    await editor.press('Register');
    await signIn('the first password');
    await editor.sees('Please wait for admin approval.');

    await using admin = await open('/account/users');
    await admin.press('Approve editor');
    await admin.page.getByRole('button', { name: 'Suspend editor' }).waitFor();
    await signIn('the first password');
    await editor.heading('No tokens yet');
    await admin.press('Reset the password of editor');
    await admin.fill('New password', 'the second password');
    await admin.confirm('Reset and sign them out');
    await editor.follow('Projects');
    await editor.sees('Your session has ended.');
    await signIn('the second password');
    await editor.heading('Audit a site');

    await editor.page.getByRole('banner').getByText('editor').click();
    expect(await editor.page.getByRole('link', { name: 'Users' }).count()).toBe(0);
    await editor.press('Sign out');
    await editor.heading('Sign in');
  });

  it('proves that a site is its own, changes its password, and is promoted, suspended and deleted', async () => {
    using site = await serveSite({});
    const login = { username: 'analyst', password: 'the first password' };
    const { user } = await api.ok('POST', '/users', { user: { ...login, email: 'analyst@example.com' } });
    const stored = async () => (await api.ok('GET', '/users')).users.find(({ id }) => id === user.id);
    await using tab = await open('/account', login);

    await tab.fill('Current password', login.password);
    for (const label of ['New password', 'The same again']) await tab.fill(label, 'the second password');
    await tab.press('Save password');
    await tab.sees('Your password is saved.');
    expect((await api.as().send('POST', '/session', { ...login, password: 'the second password' })).status).toBe(200);

    const made = await tab.page.request.post('/api/v2/projects', {
      data: { project: { name: 'Own', start_url: site.url('/') } },
    });
    await tab.page.goto(`/app/projects/${(await made.json()).project.id}/ownership`);
    await tab.press('Check the meta tag');
    await tab.page.getByRole('alert').waitFor();
    site.routes['/'] = await tab.page.getByText('<meta').innerText();
    await tab.press('Check the meta tag');
    await tab.sees('This site is verified.');

    await using admin = await open('/account/users');
    await admin.press('User: change the tier of analyst');
    await admin.page.getByRole('combobox').selectOption('Extra');
    await admin.confirm('Save');
    await admin.press('Suspend analyst');
    await admin.confirm('Suspend');
    expect(await stored()).toMatchObject({ tier: 'extra', status: 'suspended' });
    await admin.press('Delete analyst');
    await admin.confirm('Delete the user');
    expect(await stored()).toBeUndefined();
  });

  it('shows a new token once, and revokes it', async () => {
    await using tab = await open('/account/tokens');

    await tab.press('New token');
    await tab.fill('Name', 'CI');
    await tab.confirm('Make the token');
    const script = api.as(await tab.page.locator('.snippet code').innerText());
    expect((await script.send('GET', '/projects')).status).toBe(200);
    await tab.page.reload();
    await tab.press('Revoke CI');
    expect(await tab.page.locator('.snippet').count()).toBe(0);
    await tab.confirm('Revoke');

    expect((await script.send('GET', '/projects')).status).toBe(401);
  });

  it("is not needed for a guest's crawl, which offers nothing that a guest may not do", {
    tags: ['slow'],
  }, async () => {
    using site = await serveSite({ '/': linking() });
    await using tab = await open('/', null);

    await tab.press('Try it as a guest');
    await tab.fill('Site address', site.origin);
    await tab.press('Start crawl');
    await tab.sees('200 OK');
    await tab.follow('History and settings');
    await tab.sees('Done');

    expect(await tab.page.locator('.masthead, .content').getByRole('button').allInnerTexts()).toEqual(['New crawl']);
    await tab.follow('Projects');
    await tab.sees('you have 2 crawls left');
  });
});

describe('a local server', () => {
  const local = useDashboard({ entrance: { isLocal: true }, reach: { spaces: [], hosts: [] } });

  it('asks nobody to sign in, and says how to crawl a site on the same machine', async () => {
    using site = await serveSite({ '/': linking() });
    await using tab = await local.open('/', null);

    await tab.fill('Site address', site.origin);
    await tab.press('Start crawl');

    expect(await tab.page.getByRole('alert').innerText()).toMatch(/^Cannot be reached: .* --allow-private/);
  });
});

describe('the shell', () => {
  it('says when the server is out of reach, and catches up by itself', async () => {
    await using tab = await open('/account');
    await tab.heading('Set a password');

    await tab.page.route('**/api/**', (route) => route.abort('connectionrefused'));
    await tab.follow('Users');
    await tab.sees('The connection to the server is lost.');
    await tab.page.unrouteAll();

    await eventually(async () => (await tab.column(1)).join()).toContain('admin');
  });

  it('begins with a link past the top bar, and remembers the theme', async () => {
    await using tab = await open('/');
    await tab.heading('Audit a site');

    for (const key of ['Tab', 'Enter', 'Tab']) await tab.page.keyboard.press(key);
    expect(await tab.page.locator(':focus').getAttribute('name')).toBe('start_url');
    await tab.press('Theme: system. Switch to light');
    await tab.press('Theme: light. Switch to dark');
    await tab.page.reload();

    expect(await tab.page.evaluate(() => getComputedStyle(document.body).colorScheme)).toBe('dark');
  });
});
