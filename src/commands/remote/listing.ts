// Metadata calls, answered by the cluster.
import { GLOBAL_TEMP } from '../../analyzer/query/table.js';
import type { Column } from '../../catalog/catalog.js';
import { engineChoice } from '../../config/settings/cluster.js';
import type { Cell } from '../../types/batches.js';
import { quoteName, quoteParts } from '../../types/type-names.js';
import type { ListedRelation, Listing } from '../listing.js';
import type { StatementContext } from '../session.js';
import { viewNamed } from './effects.js';
import { Link } from './link.js';
import { ifFatal } from './mirror.js';

function relationOf([, name, , facts]: readonly Cell[]): ListedRelation {
  const text = String(facts);
  return { name: String(name), isView: /^Type: VIEW$/m.test(text), comment: /^Comment: (.*)$/m.exec(text)?.[1] };
}

/** Under `auto` the catalog is shared, so the cluster adds only the temporary views that it alone has. */
export function remoteListing(own: Listing, context: StatementContext): Listing {
  const link = Link.of(context.session);
  const isSpark = context.session.settings.get(engineChoice) === 'spark';
  const rows = (sql: string): Promise<Cell[][]> =>
    link.use({ isAnywhere: true }, context, (mirror) => mirror.rows(sql, context));
  const within = (database: string): string => quoteParts([link.catalog, database]);

  async function clusterColumns(name: readonly string[]): Promise<readonly Column[]> {
    const sql = `SELECT * FROM ${quoteParts(name)} LIMIT 0`;
    const temporaries = link.temporaries.withDependencies(
      viewNamed(name).flatMap((view) => link.temporaries.find(view) ?? []),
    );
    // One broken view must not hide the columns of all else.
    const result = await link
      .run(sql, { temporaries, writes: false, isAnywhere: true }, context)
      .catch(ifFatal(context));
    return result?.columns ?? [];
  }

  async function clusterRelations(database: string): Promise<ListedRelation[]> {
    const isStored = ([, , isTemporary]: readonly Cell[]): boolean => !isTemporary;
    // One table that Spark cannot describe fails the extended form.
    const described = await rows(`SHOW TABLE EXTENDED IN ${within(database)} LIKE '*'`).catch(ifFatal(context));
    return (described ?? (await rows(`SHOW TABLES IN ${within(database)}`))).filter(isStored).map(relationOf);
  }

  return {
    databases: async () =>
      isSpark
        ? (await rows(`SHOW DATABASES IN ${quoteName(link.catalog)}`)).map(([name]) => String(name).replaceAll('`', ''))
        : own.databases(),
    async relations(database) {
      if (database !== null && database !== GLOBAL_TEMP)
        return isSpark ? clusterRelations(database) : own.relations(database);
      const remote = link.temporaries
        .all()
        .filter(({ kind, isRemote }) => isRemote && kind === (database ? 'global' : 'view'));
      return [...(await own.relations(database)), ...remote.map(({ name }) => ({ name, isView: true }))];
    },
    columns(database, name) {
      const path = database === null ? [name] : [database, name];
      const [view] = database === null || database === GLOBAL_TEMP ? viewNamed(path) : [];
      if (view) return link.temporaries.find(view)?.isRemote ? clusterColumns(path) : own.columns(database, name);
      return isSpark ? clusterColumns([link.catalog, ...path]) : own.columns(database, name);
    },
    async functions(database) {
      if (!isSpark) return own.functions(database);
      return (await rows(`SHOW USER FUNCTIONS IN ${within(database)}`)).map(([name]) =>
        String(name).replace(/^.*\./, ''),
      );
    },
  };
}
