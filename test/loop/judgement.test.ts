import { describe, expect, it } from 'vitest';
import { parseConfig } from '../../shared/crawl/config.ts';
import { adjusted } from '../../shared/loop/adjustments.ts';
import { coverageOf, failedUrl, isPassing } from '../../shared/loop/gaps.ts';
import { judge } from '../../shared/loop/verdict.ts';

const CONFIG = parseConfig({ start_url: 'http://127.0.0.1/' });
const GOAL = { maxIterations: 5, targetCoverage: 0.95, renderingBar: null };
const NOW = 1_000_000;

const survey = (downloaded, failures = {}, more = {}) => ({
  downloaded,
  pages: downloaded,
  failures,
  retryAt: 0,
  ...more,
});
const standing = (one) => ({ coverage: coverageOf(one), downloaded: one.downloaded });
const verdict = (surveys, goal = {}, config = {}) =>
  judge({ ...GOAL, ...goal }, surveys.slice(0, -1).map(standing), surveys.at(-1), { ...CONFIG, ...config }, NOW);
const changes = (one, config) =>
  Object.fromEntries(
    verdict([one], {}, config).adjustments.map(({ setting, detection, to }) => [setting ?? detection, to]),
  );

describe('a loop', () => {
  const dead = (downloaded, count) => survey(downloaded, { clientError: count });
  const shell = survey(30, { emptyShell: 1 }, { pages: 0 });

  it.each([
    ['exactly at its target', [dead(19, 1)], {}, 'targetReached'],
    ['at its target in its last iteration', [dead(1, 9), dead(10, 0)], { maxIterations: 2 }, 'targetReached'],
    ['with nothing, though its target is 0', [survey(0, { serverError: 1 })], { targetCoverage: 0 }, null],
    ['after one stall', [dead(5, 5), dead(5, 5)], {}, null],
    ['after two stalls', [dead(5, 5), dead(5, 5), dead(5, 5)], { maxIterations: 3 }, 'coverageStalled'],
    ['after two stalls that are apart', [dead(5, 5), dead(5, 5), dead(6, 4), dead(6, 4)], {}, null],
    ['that finds more than it downloads', [dead(5, 5), dead(6, 20), dead(7, 50)], {}, null],
    ['at its last iteration', [dead(5, 5)], { maxIterations: 1 }, 'maxIterations'],
    ["with only a shell's assets", [shell], {}, null],
    ['with one shell among many pages', [survey(99, { emptyShell: 1 })], {}, 'targetReached'],
    ['that is asked to wait an hour', [survey(1, { rateLimited: 1 }, { retryAt: NOW + 3_600_000 })], {}, 'rateLimited'],
  ])('%s', (_, surveys, goal, exitReason) => {
    expect(verdict(surveys, goal).exitReason).toBe(exitReason);
  });

  it('waits as long as it is asked to, gives a failing server a rest, and a dead link none', () => {
    const waits = [survey(1, { rateLimited: 1 }, { retryAt: NOW + 90_000 }), survey(1, { serverError: 1 }), dead(1, 1)];
    expect(waits.map((one) => verdict([one]).notBefore - NOW)).toEqual([90_000, 1000, 0]);
  });

  it.each([
    [{ emptyShell: 5 }, {}, { js_rendering: true }],
    [{ emptyShell: 1 }, { ajax_crawling: true }, { js_rendering: true, ajax_crawling: false }],
    [{ emptyShell: 1 }, { js_rendering: true }, {}],
    [{ rateLimited: 1 }, {}, { max_speed: 5 }],
    [{ rateLimited: 1 }, { max_speed: 'max' }, { max_speed: 10 }],
    [{ rateLimited: 1 }, { max_speed: 0.1 }, {}],
    [{ timeout: 5 }, {}, { timeout: 60, max_concurrency: 4 }],
    [{ timeout: 1 }, { timeout: 100, max_concurrency: 1 }, { timeout: 120 }],
    [{ authRequired: 1 }, {}, { authRequired: null }],
    [{ serverError: 2 }, {}, {}],
    [{ serverError: 3 }, {}, { timeout: 45, max_concurrency: 4, max_retries: 3 }],
  ])('answers %j, with %j, by %j', (failures, config, expected) => {
    expect(changes(survey(5, failures), config)).toEqual(expected);
  });

  it('keeps its settings valid however often it adjusts them', () => {
    let config = { ...CONFIG, ajax_crawling: true };
    for (const failures of Array(20)
      .fill([{ emptyShell: 1, rateLimited: 9, timeout: 9 }, { serverError: 9 }])
      .flat())
      config = parseConfig(adjusted(config, verdict([survey(1, failures)], {}, config).adjustments));
    expect(config).toMatchObject({ max_speed: 0.1, timeout: 120, max_concurrency: 1, max_retries: 5 });
  });

  it('flags shells that it cannot render, and a login even when it has reached its target', () => {
    const { exitReason, adjustments } = verdict([survey(99, { emptyShell: 1, authRequired: 1 })], {
      renderingBar: 'no',
    });
    expect([exitReason, ...adjustments.map(({ detection }) => detection)]).toEqual([
      'targetReached',
      'authRequired',
      'spa',
    ]);
  });
});

it.each([
  [{ status_code: 429 }, 'rateLimited', true],
  [{ status_code: 503, fetch_status: 'robots_txt' }, 'serverError', true],
  [{ status_code: 501 }, 'serverError', false],
  [{ status_code: 403 }, 'authRequired', false],
  [{ status_code: 404 }, 'clientError', false],
  [{ fetch_status: 'timeout' }, 'timeout', true],
  [{ fetch_status: 'dns' }, 'connectionError', false],
  [{ fetch_status: 'connection', fetch_error: 'connection: the connection was refused' }, 'connectionError', false],
  [
    { fetch_status: 'connection', fetch_error: 'the server closed the connection before it had answered' },
    'connectionError',
    true,
  ],
])('takes %j for %s, and tries such a start URL again: %s', (outcome, kind, isRetried) => {
  const failure = { url: CONFIG.start_url, fetch_status: 'success', ...outcome };
  expect([failedUrl(failure).kind, isPassing(failure)]).toEqual([kind, isRetried]);
});
