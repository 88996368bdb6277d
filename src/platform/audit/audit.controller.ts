import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import type { AuditEntry } from '../../generated/prisma/client.js';
import { isoTime } from '../clock.js';
import { Database } from '../database/database.js';
import { Call, type RouteCall } from '../http/call.js';
import { fields, optional, time, uuid } from '../http/fields.js';
import { pageFields, pageOf, readPage, type Page } from '../http/paging.js';
import { Route } from '../http/route.js';

const auditQuery = fields({
  actorId: optional(uuid),
  accountId: optional(uuid),
  from: optional(time).describe('Included.'),
  to: optional(time).describe('Excluded.'),
  ...pageFields,
});

const AN_ID = '7c0e2b52-1f6d-4d0b-8f57-3a9d64c1be20';

const entryAnswer = z
  .object({
    id: z.uuid(),
    actor: z.object({
      kind: z.string().describe('`key`, `user` or `cli`.'),
      id: z.uuid().nullable(),
      name: z.string(),
    }),
    action: z.string(),
    targetId: z.string().nullable().describe('The id in the path, or of what was created.'),
    accountId: z.uuid().nullable(),
    input: z.unknown().describe('The body, without secrets.'),
    status: z.int().nullable().describe('The HTTP status. Null while it runs, and if the hub died meanwhile.'),
    createdAt: z.iso.datetime(),
  })
  .meta({
    id: 'AuditEntry',
    examples: [
      {
        id: AN_ID,
        actor: { kind: 'key', id: AN_ID, name: 'Support' },
        action: 'POST /api/admin/credits',
        targetId: AN_ID,
        accountId: AN_ID,
        status: 201,
        createdAt: '2031-01-12T09:30:00Z',
        input: { userEmail: 'pat@example.com', amount: 5, reason: 'Sorry for the outage' },
      },
    ],
  });
type EntryAnswer = z.output<typeof entryAnswer>;

@Controller('api/admin/audit')
export class AuditController {
  constructor(private readonly database: Database) {}

  @Get()
  @Route({
    access: 'admin',
    summary: "List operators' writes, newest first",
    query: auditQuery,
    answer: pageOf(entryAnswer),
  })
  list(@Call() { input }: RouteCall<z.output<typeof auditQuery>>): Promise<Page<EntryAnswer>> {
    const where = { actorId: input.actorId, accountId: input.accountId, createdAt: { gte: input.from, lt: input.to } };
    const { auditEntry: table } = this.database.prisma;
    return readPage(
      input,
      (position, take) => table.findMany({ where: { ...where, position }, orderBy: { position: 'desc' }, take }),
      (entry) => entry.position,
      present,
    );
  }
}

function present({
  id,
  actorKind,
  actorId,
  actorName,
  action,
  targetId,
  accountId,
  status,
  ...entry
}: AuditEntry): EntryAnswer {
  return {
    id,
    actor: { kind: actorKind, id: actorId, name: actorName },
    action,
    targetId,
    accountId,
    status,
    input: JSON.parse(entry.input ?? 'null') as unknown,
    createdAt: isoTime(entry.createdAt),
  };
}
