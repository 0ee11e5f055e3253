import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll } from 'vitest';
import { startStatusPage } from '../../src/web/status-page.js';
import { useServer } from './listening.js';

/** A server with its page on a free port. Unlike `fetch`, `ask` can send any Host header. */
export function useStatusPage(settings = async () => ({})) {
  const server = useServer(async (folder) => ({ 'spark.ui.port': 0, ...(await settings(folder)) }));
  const page = {};
  beforeAll(async () => void Object.assign(page, await startStatusPage(server.service, server)));
  afterAll(() => page.close?.());
  async function ask(path, options = {}) {
    const [response] = await once(request(`${page.url}${path}`, options).end(), 'response');
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  return { server, page, ask };
}
