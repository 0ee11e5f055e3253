// Ties a client's session to its own session on the cluster. Skep holds the state and the cluster a copy of it,
// so a remote session that is lost is simply made again.
import { CATALOG } from '../../analyzer/names.js';
import { restoreSettings } from '../../config/dialect.js';
import { sparkRemote } from '../../config/settings/cluster.js';
import { timeZone } from '../../config/settings/sql.js';
import { isSessionGone } from '../../engine/spark/failures.js';
import type { Resource } from '../../sql/ast/statement.js';
import { unlessAborted } from '../../storage/locks.js';
import type { Result } from '../../types/batch.js';
import { SkepError } from '../../types/errors.js';
import { zoneOf } from '../../types/zone.js';
import type { Session, StatementContext } from '../session.js';
import { Changes } from './changes.js';
import { ifFatal, Mirror, type Namespace } from './mirror.js';
import { clusterSettings } from './settings.js';
import { keyOf, labelOf, Temporaries, type Temporary } from './temporaries.js';

/** What a statement needs on the cluster besides the settings and the current database. */
export interface Needs {
  readonly temporaries?: readonly Temporary[];
  /** It only lists them, so it can do without one that cannot be copied. */
  readonly isListing?: boolean;
  /** It does not depend on the current database, which may have been dropped. */
  readonly isAnywhere?: boolean;
}

const links = new WeakMap<Session, Link>();

export class Link {
  readonly temporaries: Temporaries;
  /** What ADD has named, by URI. */
  readonly resources = new Map<string, Resource>();
  /** The current catalog. Only the cluster has others. */
  catalog: string = CATALOG;
  readonly #session: Session;
  #mirror: Mirror | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  private constructor(session: Session) {
    this.#session = session;
    this.temporaries = new Temporaries(session);
    session.onClose(() => this.#turn.then(() => this.#disconnect()));
  }

  static of(session: Session): Link {
    const link = links.get(session) ?? new Link(session);
    links.set(session, link);
    return link;
  }

  /** Undefined until something has run on the cluster. */
  get mirror(): Mirror | undefined {
    return this.#mirror;
  }

  get namespace(): Namespace {
    return this.#namespaceOf(this.#session.database);
  }

  /**
   * Runs `work` on a session that is up to date. Others wait until it calls `accepted` or ends. Before that,
   * a session that turns out to be gone has done nothing, so `work` starts again on a new one.
   */
  use<T>(
    needs: Needs,
    context: StatementContext,
    work: (mirror: Mirror, accepted: () => void) => Promise<T>,
  ): Promise<T> {
    const ahead = this.#turn;
    let pass = (): void => undefined;
    const passed = new Promise<void>((resolve) => {
      pass = resolve;
    });
    this.#turn = ahead.then(() => passed);
    let isAccepted = false;
    const attempt = async (): Promise<T> =>
      work(await this.#updated(needs, context), () => {
        isAccepted = true;
        pass();
      });
    const again = async (error: unknown): Promise<T> => {
      if (isAccepted || !isSessionGone(error)) throw error;
      context.log(
        'WARN The cluster no longer had this session, so a new one was made. Tables that it cached are not cached.',
      );
      await this.#disconnect();
      return attempt();
    };
    return unlessAborted(ahead, context.signal)
      .then(() => attempt().catch(again))
      .finally(pass);
  }

  run(sql: string, needs: Needs & { readonly writes: boolean }, context: StatementContext): Promise<Result> {
    const { signal, trackProgress } = context;
    return this.use(needs, context, ({ spark }, onAccepted) => {
      const zone = zoneOf(this.#session.settings.get(timeZone));
      return spark.run(sql, { signal, trackProgress, zone, writes: needs.writes, onAccepted });
    });
  }

  #namespaceOf(database: string): Namespace {
    return this.catalog === CATALOG ? [CATALOG, database] : [this.catalog, ...database.split('.').filter(Boolean)];
  }

  async #connect(): Promise<Mirror> {
    const { settings, runtime, user } = this.#session;
    if (!settings.get(sparkRemote)) {
      throw new SkepError(
        'CLUSTER_NOT_CONFIGURED',
        `No Spark cluster is named: start Skep with ${sparkRemote.key}=sc://host:port.`,
      );
    }
    const { SparkSession } = await import('../../engine/spark/session.js');
    return new Mirror(new SparkSession(settings, user), Changes.of(runtime));
  }

  async #disconnect(): Promise<void> {
    const mirror = this.#mirror;
    this.#mirror = undefined;
    await mirror?.spark.close();
  }

  async #updated(
    { temporaries = [], isListing = false, isAnywhere = false }: Needs,
    context: StatementContext,
  ): Promise<Mirror> {
    this.#mirror ??= await this.#connect();
    const mirror = this.#mirror;
    const settings = clusterSettings(this.#session);
    await mirror.configure(settings, context);
    for (const [uri, resource] of this.resources) {
      await mirror.add(resource, context).catch((error: unknown) => {
        ifFatal(context)(error);
        // Scripts add jars by habit, and one that is missing must not stop every statement.
        context.log(`WARN ${uri} was not added on the cluster: ${(error as SkepError).detail}`);
        this.resources.delete(uri);
      });
    }
    for (const copy of [...mirror.temporaries.values()])
      if (!this.temporaries.find(copy)) await mirror.drop(copy, context);
    await mirror.refresh(context);
    for (const temporary of temporaries) {
      const copying = this.#copy(temporary, mirror, context);
      await (isListing ? copying.catch(ifFatal(context)) : copying);
    }
    await mirror.configure(settings, context);
    if (!isAnywhere) await mirror.use(this.namespace, context);
    return mirror;
  }

  async #copy(temporary: Temporary, mirror: Mirror, context: StatementContext): Promise<void> {
    const { sql, origin, isRemote } = temporary;
    const copy = mirror.temporaries.get(keyOf(temporary));
    // All the cluster's sessions share its global views, so another may have replaced or dropped the copy of one.
    if (temporary.kind === 'global' ? isRemote : JSON.stringify(copy) === JSON.stringify(temporary)) return;
    if (sql === undefined && isRemote) {
      this.temporaries.forgetRemote(temporary);
      throw new SkepError(
        'CLUSTER_SESSION_LOST',
        `The cluster lost this session, and with it ${labelOf(temporary)}: make it again.`,
      );
    }
    if (sql === undefined)
      throw new SkepError('EMBEDDED_ONLY', `Only the embedded engine can use ${labelOf(temporary)}.`);
    const { settings } = this.#session;
    await mirror.configure(
      clusterSettings(this.#session, origin ? restoreSettings(origin.settings, settings) : settings),
      context,
    );
    if (origin)
      await mirror.use(
        isRemote ? this.#namespaceOf(origin.currentDatabase) : [CATALOG, origin.currentDatabase],
        context,
      );
    await mirror.rows(sql, context);
    mirror.temporaries.set(keyOf(temporary), temporary);
  }
}
