import type { TableName } from '../catalog/catalog.js';
import { tableLabel } from '../catalog/errors.js';
import { SkepError } from '../types/errors.js';

const ATTEMPTS = 20;

/** Another statement changed a table under this one, which has changed nothing and can start again. */
export class TableChangedError extends SkepError {
  constructor(table: TableName) {
    super(
      'CONCURRENT_TABLE_CHANGE',
      `The table ${tableLabel(table)} kept changing while the statement ran. Try again.`,
      {
        sqlState: '40001',
      },
    );
  }
}

/** Runs `work`, from its analysis on, until the tables it uses hold still. */
export async function retrying<T>(work: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof TableChangedError) || attempt === ATTEMPTS) throw error;
    }
  }
}
