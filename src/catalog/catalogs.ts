import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Outbox } from '../events/outbox.js';
import { Clock } from '../platform/clock.js';
import { asJson } from '../platform/database/as-json.js';
import { Broadcast } from '../platform/database/broadcast.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { lockName } from '../platform/database/named-lock.js';
import { SetupError } from '../platform/errors.js';
import type { Catalog, PlanVersion } from './catalog.js';
import { corruptingChanges, diffCatalog, type CatalogDiff } from './catalog-diff.js';
import type { CatalogFile } from './catalog-file.js';
import type { CatalogContent } from './catalog-schema.js';
import { toPlanVersion, type StoredVersion } from './plan-terms.js';
import { toCatalog, type RevisionContent, type StoredRevision } from './revision.js';

const TOPIC = 'catalog';

/** Every stored revision and plan version. They never change and are few, so each process keeps them all. */
@Injectable()
export class Catalogs implements OnModuleInit {
  /** Oldest first. */
  private readonly revisions: Catalog[] = [];
  private readonly versions = new Map<number, PlanVersion>();
  private readonly newestVersions = new Map<string, StoredVersion>();
  private newestFile?: CatalogContent;
  private lastVersionId = 0;

  constructor(
    private readonly database: Database,
    private readonly broadcast: Broadcast,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  async onModuleInit(): Promise<void> {
    this.broadcast.on(TOPIC, () => this.refresh());
    await this.refresh();
  }

  /** True until a catalog has been applied to this database. */
  get isEmpty(): boolean {
    return this.revisions.length === 0;
  }

  get current(): Catalog {
    const catalog = this.revisions.at(-1);
    if (!catalog) throw new SetupError('The database has no catalog yet. Start the hub, or run "catalog apply".');
    return catalog;
  }

  /** The revision in force at that time, or the oldest. It lacks the products and meters that were added later. */
  at(timeMs: number): Catalog {
    const inForce = this.revisions.findLast(({ appliedAt }) => appliedAt.getTime() <= timeMs);
    return inForce ?? this.revisions[0] ?? this.current;
  }

  /** Call `loadVersions` first for an id from the database, since another process may have only just made it. */
  version(id: number): PlanVersion {
    const version = this.versions.get(id);
    if (!version) throw new Error(`Plan version ${id} is not loaded`);
    return version;
  }

  /** Oldest first. */
  allVersions(): PlanVersion[] {
    return [...this.versions.values()];
  }

  async loadVersions(ids: Iterable<number>): Promise<void> {
    for (const id of ids) if (!this.versions.has(id)) return this.refresh();
  }

  /** What `apply` would do. It throws the same refusals. */
  async diff(file: CatalogFile): Promise<CatalogDiff> {
    await this.refresh();
    return this.compare(file);
  }

  /** Any number of processes may call it at once. This one is up to date when it returns. */
  async apply(file: CatalogFile): Promise<CatalogDiff> {
    const diff = await this.database.transaction(async (tx) => {
      await lockName(tx, 'catalog');
      await this.refresh(tx);
      const diff = this.compare(file);
      if (diff.changes.length > 0) await this.store(tx, file.content, diff);
      return diff;
    });
    if (diff.changes.length > 0) await this.broadcast.announce(TOPIC);
    return diff;
  }

  private compare(file: CatalogFile): CatalogDiff {
    const faults = this.isEmpty ? [] : [...corruptingChanges(this.current, file.content)];
    if (faults.length > 0) throw file.errorFor(faults);
    return diffCatalog(this.newestFile, this.newestVersions, file.content);
  }

  private async store(tx: Transaction, file: CatalogContent, { changes, newVersions }: CatalogDiff): Promise<void> {
    // A process whose clock lags must not date its revision before the one that it replaces.
    const appliedAt = new Date(Math.max(this.clock.nowMs(), this.revisions.at(-1)?.appliedAt.getTime() ?? 0));
    const created = await tx.planVersion.createManyAndReturn({
      data: newVersions.map((version) => ({ ...version, terms: asJson(version.terms), createdAt: appliedAt })),
    });
    const inFile = [...this.newestVersions.values(), ...created].filter(({ plan }) => Object.hasOwn(file.plans, plan));
    const content: RevisionContent = { file, versionIds: Object.fromEntries(inFile.map(({ plan, id }) => [plan, id])) };
    const { id: revision } = await tx.catalogRevision.create({ data: { content: asJson(content), appliedAt } });
    await tx.catalogSync.createMany({ data: { dueAt: appliedAt } });
    if (this.isEmpty) return;
    await this.outbox.appendGeneral(tx, revision, {
      type: 'catalog.updated',
      data: {
        revision,
        changed: changes.map(({ path }) => path),
        newVersions: newVersions.map(({ plan, version }) => ({ plan, version })),
        retiredPlans: [...this.current.plans.keys()].filter((plan) => !Object.hasOwn(file.plans, plan)),
      },
    });
  }

  /** Writers take turns, so ids are committed in order, and only higher ones can be new. Calls may overlap. */
  async refresh(reader: Transaction = this.database.prisma): Promise<void> {
    const lastRevision = (): number => this.revisions.at(-1)?.revision ?? 0;
    const after = (id: number): { where: { id: { gt: number } }; orderBy: { id: 'asc' } } => ({
      where: { id: { gt: id } },
      orderBy: { id: 'asc' },
    });
    // Revisions are read first, so that the versions which they name are among those read next.
    const revisions = (await reader.catalogRevision.findMany(after(lastRevision()))) as unknown as StoredRevision[];
    if (revisions.length === 0) return;
    const versions = (await reader.planVersion.findMany(after(this.lastVersionId))) as unknown as StoredVersion[];

    for (const stored of versions.filter(({ id }) => id > this.lastVersionId)) {
      this.versions.set(stored.id, toPlanVersion(stored));
      this.newestVersions.set(stored.plan, stored);
      this.lastVersionId = stored.id;
    }
    for (const stored of revisions.filter(({ id }) => id > lastRevision())) {
      this.revisions.push(toCatalog(stored, this.revisions.at(-1), (id) => this.version(id)));
      this.newestFile = stored.content.file;
    }
  }
}
