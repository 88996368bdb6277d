import { Injectable } from '@nestjs/common';
import { Config } from '../../platform/config/config.js';
import { Database, type Transaction } from '../../platform/database/database.js';
import { lockName } from '../../platform/database/named-lock.js';
import { invalid } from '../../platform/errors.js';
import { Subjects } from '../subjects.js';

/** Admin users may use the operators' routes, and have no limits on their own accounts. */
@Injectable()
export class Admins {
  constructor(
    private readonly database: Database,
    private readonly subjects: Subjects,
    private readonly config: Config,
  ) {}

  /** Only while there is no admin, so that a restart does not undo a demotion. */
  async bootstrap(): Promise<void> {
    const externalId = this.config.settings.BOOTSTRAP_ADMIN_UID;
    if (!externalId || (await this.database.prisma.user.count({ where: { isAdmin: true } })) > 0) return;
    await this.subjects.resolve({ externalId });
    await this.inTurn(async (tx) => {
      if ((await tx.user.count({ where: { isAdmin: true } })) > 0) return;
      await tx.user.updateMany({ where: { externalId }, data: { isAdmin: true } });
    });
  }

  set(id: string, isAdmin: boolean): Promise<void> {
    return this.inTurn(async (tx) => {
      const { count } = await tx.user.updateMany({ where: { id, isAdmin: !isAdmin }, data: { isAdmin } });
      if (count > 0 && (await tx.user.count({ where: { isAdmin: true } })) === 0) {
        throw invalid('admin', 'cannot be taken from the last admin; promote another user first');
      }
    });
  }

  /** Two admins who demote each other at once must not both succeed. */
  private inTurn(work: (tx: Transaction) => Promise<void>): Promise<void> {
    return this.database.transaction(async (tx) => {
      await lockName(tx, 'admins');
      await work(tx);
    });
  }
}
