import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../clock.js';
import { Database } from '../database/database.js';
import { asRefusal } from '../http/error.filter.js';
import { Logger, withoutSecrets } from '../logger.js';

interface Operation {
  actor: { kind: 'key' | 'user' | 'cli'; id: string | null; name: string };
  action: string;
  targetId?: string;
  accountId?: string;
  /** Asked when the work is over, for an account that only the work could find. */
  foundAccountId?: () => string | undefined;
  input?: unknown;
}

/** Who did what, and when. */
@Injectable()
export class AuditLog {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  /** The entry is stored before the work begins, so that no crash can leave a change without one. */
  async record<Result>(operation: Operation, work: () => Promise<Result>, successStatus = 200): Promise<Result> {
    const { actor, action, targetId, accountId, foundAccountId, input } = operation;
    const id = randomUUID();
    await this.database.prisma.auditEntry.createMany({
      data: {
        id,
        actorKind: actor.kind,
        actorId: actor.id,
        actorName: actor.name,
        action,
        targetId,
        accountId,
        input:
          input === undefined ? null : JSON.stringify(input, (field, value: unknown) => harmless(action, field, value)),
        createdAt: this.clock.now(),
      },
    });
    try {
      const result = await work();
      const createdId = (result as { id?: unknown } | undefined)?.id;
      await this.conclude(
        id,
        successStatus,
        foundAccountId?.(),
        targetId ?? (typeof createdId === 'string' ? createdId : undefined),
      );
      return result;
    } catch (error) {
      await this.conclude(id, asRefusal(error).status, foundAccountId?.());
      throw error;
    }
  }

  private async conclude(id: string, status: number, accountId?: string, targetId?: string): Promise<void> {
    await this.database.prisma.auditEntry
      .updateMany({ where: { id }, data: { status, accountId, targetId } })
      .catch((err: unknown) => this.logger.warn('Cannot add the outcome to an audit entry', { id, err }));
  }
}

function harmless(action: string, field: string, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  // An adopted secret has no prefix to know it by.
  return field === 'key' && /\bkeys\b/.test(action) ? '[secret]' : withoutSecrets(value);
}
