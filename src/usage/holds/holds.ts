import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { namesUser } from '../../accounts/subject-name.js';
import { Subjects } from '../../accounts/subjects.js';
import { Catalogs } from '../../catalog/catalogs.js';
import { storedMeter } from '../../catalog/lookups.js';
import type { Hold as StoredHold } from '../../generated/prisma/client.js';
import { SECOND_MS } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { derivedId } from '../../platform/derived-id.js';
import { notFound } from '../../platform/errors.js';
import { requireProduct, type RouteCall } from '../../platform/http/call.js';
import { DueWork } from '../../platform/jobs/due-work.js';
import { kindOf, readReport } from '../read-report.js';
import type { Report } from '../metering/report.js';
import { UsageRecorder } from '../recording/usage-recorder.js';
import { UsageReports } from '../usage-reports.js';
import type { UsageAnswer } from '../usage.dto.js';
import {
  DEFAULT_TTL_SECONDS,
  presentHold,
  type HoldAnswer,
  type HoldRequest,
  type SettleRequest,
} from './holds.dto.js';

const EXPIRIES_AT_ONCE = 200;

/** Reserves usage whose amount is known only at its end. Each step goes through the group commit, like a report. */
@Injectable()
export class Holds {
  constructor(
    private readonly database: Database,
    private readonly recorder: UsageRecorder,
    private readonly reports: UsageReports,
    private readonly subjects: Subjects,
    private readonly catalogs: Catalogs,
    dueWork: DueWork,
  ) {
    dueWork.register({
      name: 'holds',
      dueAtSql: "SELECT min(expires_at) FROM holds WHERE status = 'open'",
      runDue: async (now) => {
        const due = await database.prisma.hold.findMany({
          where: { status: 'open', expiresAt: { lte: now } },
          orderBy: { expiresAt: 'asc' },
          take: EXPIRIES_AT_ONCE,
        });
        await Promise.all(due.map((hold) => recorder.record(hold.accountId, [this.closing(hold, 'expire')])));
      },
    });
  }

  async place({
    input,
    caller,
    subject: { accountId, userId },
    deadlineMs,
  }: RouteCall<HoldRequest>): Promise<HoldAnswer> {
    const {
      product,
      usageType,
      quantity,
      idempotencyKey,
      settlementKey = null,
      ttlSeconds = DEFAULT_TTL_SECONDS,
    } = input;
    const report = readReport({ product, usageType, quantity, allowDebt: false }, caller, this.catalogs.current);
    const id = idempotencyKey
      ? derivedId('hold', accountId, report.product, report.meter.key, idempotencyKey)
      : randomUUID();
    const ttlMs = ttlSeconds * SECOND_MS;
    const placing: Report = { ...report, userId, hold: { action: 'place', id, ttlMs, settlementKey } };
    const [outcome] = await this.recorder.record(accountId, [placing], deadlineMs);
    const { hold } = this.reports.accepted(placing, outcome, { accountId, userId });
    if (!hold) throw new Error('A hold that is placed must be in its outcome');
    return presentHold(hold);
  }

  async settle(id: string, call: RouteCall<SettleRequest>): Promise<UsageAnswer> {
    const hold = await this.find(id, call);
    const { quantity, metadata } = call.input;
    const closing = this.closing(hold, 'settle');
    // The key is fixed at the placing, so that every repeat gets the first answer.
    const idempotencyKey = hold.settlementKey ?? `hold ${id}`;
    return this.close(
      hold,
      { ...closing, kind: kindOf(closing.meter, quantity), quantity, metadata, idempotencyKey },
      call,
    );
  }

  async release(id: string, call: RouteCall): Promise<UsageAnswer> {
    const hold = await this.find(id, call);
    return this.close(hold, this.closing(hold, 'release'), call);
  }

  private async close(hold: StoredHold, report: Report, { deadlineMs }: RouteCall): Promise<UsageAnswer> {
    const [outcome] = await this.recorder.record(hold.accountId, [report], deadlineMs);
    return this.reports.answerTo(report, outcome, hold);
  }

  /** The id is enough. A subject that is named must be the hold's, though it need not be a member any more. */
  private async find(id: string, { caller, subjectName, deadlineMs }: RouteCall): Promise<StoredHold> {
    const hold = await this.database.prisma.hold.findUnique({ where: { id } });
    if (!hold) throw notFound('hold');
    requireProduct(caller, hold.product);
    const { orgId, ...user } = subjectName;
    const named = namesUser(user) ? await this.subjects.resolve(user, deadlineMs) : undefined;
    const isNamedAccount = orgId === undefined || hold.accountId === (orgId === 'personal' ? named?.userId : orgId);
    const isNamedUser = !named || named.userId === hold.userId || hold.accountId === (orgId ?? named.accountId);
    if (!isNamedAccount || !isNamedUser) throw notFound('hold');
    return hold;
  }

  /** Dated at the placing, so that it counts in that period and at those rates. */
  private closing(
    { id, product, meter: key, userId, placedAt }: StoredHold,
    action: 'settle' | 'release' | 'expire',
  ): Report {
    const meter = storedMeter(this.catalogs.current, key);
    const kind = kindOf(meter, 0n);
    return {
      kind,
      product,
      meter,
      quantity: 0n,
      atMs: placedAt.getTime(),
      allowDebt: true,
      userId,
      hold: { action, id },
    };
  }
}
