import type { Settings } from '../platform/config/settings.js';
import type { Transaction } from '../platform/database/database.js';

export interface PruningRule {
  name: string;
  setting: Extract<keyof Settings, `${string}_RETENTION_DAYS`>;
  /** Looks at a bounded number of rows past the cursor. Gives the next cursor, or null at the end of the round. */
  step(tx: Transaction, cutoff: Date, cursor: string | null): Promise<string | null>;
}
