import { setTimeout as sleep } from 'node:timers/promises';

/** A client of the REST API, for which anything but success is an error. */
export class Api {
  readonly #url: string;
  readonly #token: string;

  constructor(url: string, token: string) {
    this.#url = url;
    this.#token = token;
  }

  call<Reply>(path: string, body?: object): Promise<Reply> {
    return this.request(`/api/v2${path}`, body);
  }

  /** To any door. A POST if there is a body. */
  async request<Reply>(path: string, body?: object): Promise<Reply> {
    const response = await fetch(this.#url + path, {
      method: body === undefined ? 'GET' : 'POST',
      headers: { authorization: `Bearer ${this.#token}`, 'content-type': 'application/json' },
      body: body && JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    return (await response.json()) as Reply;
  }

  /** Crawls a site to the end, and returns the crawl's id. */
  async crawl(start_url: string, max_speed: number | 'max'): Promise<string> {
    type Crawl = { crawl: { id: string; state: string; error: string | null } };
    const { project } = await this.call<{ project: { id: string } }>('/projects', {
      project: { name: start_url, start_url },
    });
    let { crawl } = await this.call<Crawl>(`/projects/${project.id}/launch-crawl`, {
      crawl_config: { start_url, max_speed },
    });
    while (crawl.state === 'running') {
      await sleep(2000);
      ({ crawl } = await this.call<Crawl>(`/crawls/${crawl.id}`));
    }
    if (crawl.state !== 'done') throw new Error(`The crawl is ${crawl.state}: ${crawl.error}`);
    return crawl.id;
  }
}
