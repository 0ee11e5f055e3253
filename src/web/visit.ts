import { isAdministrator } from '../commands/access.js';
import type { Server } from '../server/server.js';
import type { ClientSession } from '../service/client-session.js';
import type { StatementRecord } from '../service/history.js';
import type { Service } from '../service/service.js';
import type { LoadMeter } from './load.js';

/** What the pages are about. */
export interface Site {
  readonly service: Service;
  readonly server: Server;
  readonly meter: LoadMeter;
}

/** A request that is refused, with its HTTP status. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

type Statement = Readonly<StatementRecord>;

/** One user's view of the server. Pages get sessions and statements from here alone. */
export class Visit {
  readonly isAdministrator: boolean;

  constructor(
    readonly site: Site,
    readonly user: string,
    readonly query: URLSearchParams,
  ) {
    this.isAdministrator = isAdministrator(site.service.runtime.settings, user);
  }

  get sessions(): ClientSession[] {
    return this.site.service.sessions.filter(({ state }) => this.#maySee(state));
  }

  get active(): Statement[] {
    return this.site.service.history.active.filter((record) => this.#maySee(record));
  }

  get past(): Statement[] {
    return this.site.service.history.past.filter((record) => this.#maySee(record));
  }

  /** The one that the query names. Another user's is as good as unknown. */
  get statement(): Statement {
    const found = [...this.active, ...this.past].find(({ id }) => id === this.query.get('id'));
    if (found) return found;
    throw new Refusal(404, 'There is no such statement, or it is no longer remembered.');
  }

  #maySee({ user }: { readonly user: string }): boolean {
    return this.isAdministrator || user === this.user;
  }
}
