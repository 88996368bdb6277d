import type { Mode } from '../config/config.js';
import { SetupError } from '../errors.js';
import type { Database } from './database.js';

/** A value that is fixed for the life of the database. Whoever proposes one first decides it. */
export async function fixedValue(database: Database, name: string, proposal: string): Promise<string> {
  await database.prisma.hubValue.createMany({ data: { name, value: proposal }, skipDuplicates: true });
  return (await database.prisma.hubValue.findUniqueOrThrow({ where: { name } })).value;
}

export const MODE_NAMES: Record<Mode, string> = {
  sandbox: 'the sandbox',
  test: 'Stripe test mode',
  live: 'Stripe live mode',
};

/** Keeps pretend money and real money out of each other's database. */
export async function claimMode(database: Database, mode: Mode): Promise<void> {
  const marked = (await fixedValue(database, 'mode', mode)) as Mode;
  if (marked === mode) return;
  throw new SetupError(
    `This database belongs to ${MODE_NAMES[marked]}, but STRIPE_SECRET_KEY asks for ${MODE_NAMES[mode]}. ` +
      'Change that setting, or name another database with DATABASE_URL or DATA_DIR.',
  );
}
