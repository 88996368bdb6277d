import { Injectable } from '@nestjs/common';
import { gatherReads } from '../platform/batcher.js';
import { Columns, probe } from '../platform/database/columns.js';
import { Database } from '../platform/database/database.js';
import type { Subject, SubjectName } from '../platform/http/call.js';
import { isUuid } from '../platform/http/fields.js';
import type { Candidates, KnownUser } from './identity.js';

export interface FoundSubject extends Candidates {
  /** The organisation that was named, or else the user's default one, if it exists. */
  orgId: string | null;
  membership: Subject['membership'];
}

const names = new Columns<SubjectName>({
  email: ['text', (name) => name.email],
  external_id: ['text', (name) => name.externalId],
  org_id: ['uuid', ({ orgId }) => (orgId !== undefined && isUuid(orgId) ? orgId : null)],
  takes_default: ['boolean', (name) => name.orgId === undefined],
});

const userColumns = (user: string): string => `${user}.id, ${user}.email, ${user}.external_id, ${user}.clashing_email`;

const ORG_ID = `CASE WHEN NOT name.takes_default THEN name.org_id
  WHEN by_id.id IS NOT NULL THEN by_id.default_org_id ELSE by_email.default_org_id END`;

const FIND_SQL = `
  SELECT ${userColumns('by_id')}, ${userColumns('by_email')}, org.id, member.role,
    (SELECT permissions FROM roles WHERE key = member.role)
  FROM ${names.table('name')}
  LEFT JOIN ${probe('users', 'external_id = name.external_id')} by_id ON true
  LEFT JOIN ${probe('users', 'email = name.email')} by_email ON true
  LEFT JOIN ${probe('organisations', `id = ${ORG_ID} AND deleted_at IS NULL`)} org ON true
  LEFT JOIN ${probe('memberships', 'org_id = org.id AND user_id = coalesce(by_id.id, by_email.id)')} member ON true
  ORDER BY name.n`;

type Text = string | null;
type UserRow = [id: Text, email: Text, externalId: Text, clashingEmail: Text];
type Row = [...UserRow, ...UserRow, orgId: Text, role: Text, permissions: string[]];

/** Looks up the subjects of all waiting requests in one query. */
@Injectable()
export class SubjectStore {
  private readonly reads = gatherReads('subjects', (batch: SubjectName[]) => this.findAll(batch));

  constructor(private readonly database: Database) {}

  find(name: SubjectName, deadlineMs: number): Promise<FoundSubject> {
    return this.reads.submit(name, deadlineMs);
  }

  private async findAll(batch: SubjectName[]): Promise<FoundSubject[]> {
    const query = { name: 'find-subjects', text: FIND_SQL, values: names.values(batch), rowMode: 'array' as const };
    const { rows } = await this.database.hotPool.query<Row>(query);
    return rows.map((row) => ({
      byExternalId: userOf(row[0], row[1], row[2], row[3]),
      byEmail: userOf(row[4], row[5], row[6], row[7]),
      orgId: row[8],
      membership: row[9] === null ? null : { role: row[9], permissions: row[10] },
    }));
  }
}

function userOf(...[id, email, externalId, clashingEmail]: UserRow): KnownUser | null {
  return id === null ? null : { id, email, externalId, clashingEmail };
}
