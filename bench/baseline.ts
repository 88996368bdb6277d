// The usual way to build this, on the hub's stack and tables: one locked Prisma transaction for each report, and one
// Prisma query for each check. It skips keys, validation, plans and logging, all of which favours it.
import 'reflect-metadata';
import { randomUUID } from 'node:crypto';
import { Body, Controller, HttpCode, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { PrismaPg } from '@prisma/adapter-pg';
import { PrismaClient, type Prisma } from '#hub/generated/prisma/client';
import { calendarMonth } from '#hub/subscriptions/in-force/periods';

interface Report {
  userEmail: string;
  product: string;
  quantity: number;
  idempotencyKey: string;
}

const PRICE_MICROS = 2000n;
const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString: process.env.DATABASE_URL, max: 10 }) });

async function record(tx: Prisma.TransactionClient, report: Report): Promise<object> {
  const { userEmail, product, idempotencyKey } = report;
  const [account] = await tx.$queryRaw<{ id: string; balance: bigint; sequence: bigint }[]>`
    SELECT id, balance_micros AS balance, ledger_sequence AS sequence
    FROM accounts JOIN users USING (id) WHERE email = ${userEmail} FOR UPDATE OF accounts`;
  if (!account) throw new Error('No such user');
  const where = { accountId: account.id, product, meter: 'api_calls' };
  if (await tx.usageReceipt.findFirst({ where: { ...where, idempotencyKey } })) return { recorded: false };

  const [id, now] = [randomUUID(), new Date()];
  const quantity = BigInt(report.quantity) * 1_000_000n;
  const chargedMicros = BigInt(report.quantity) * PRICE_MICROS;
  const [balanceAfterMicros, sequence] = [account.balance - chargedMicros, account.sequence + 1n];
  const key = { ...where, periodScope: 'month', periodStart: new Date(calendarMonth(now.getTime()).startMs) };
  const { used } = await tx.usageCounter.update({
    where: { accountId_periodStart_product_meter_periodScope: key },
    data: { used: { increment: quantity }, chargedMicros: { increment: chargedMicros } },
  });
  const facts = { idempotencyKey, kind: 'count', recordedAt: now, usageAfter: used, quantity, chargedMicros };
  await tx.usageEvent.createMany({
    data: { ...key, ...facts, id, occurredAt: now, delta: quantity, overage: quantity, accruedMicros: 0n },
  });
  await tx.usageReceipt.createMany({ data: { ...where, ...facts, balanceAfterMicros } });
  await tx.ledgerEntry.createMany({
    data: { ...where, id, sequence, kind: 'usage', amountMicros: -chargedMicros, balanceAfterMicros, createdAt: now },
  });
  const data = { balanceMicros: balanceAfterMicros, ledgerSequence: sequence };
  await tx.account.updateMany({ where: { id: account.id }, data });
  return { recorded: true, creditsRemaining: Number(balanceAfterMicros) / 1e6 };
}

@Controller('api/billing')
class BaselineController {
  @Post('usage')
  @HttpCode(200)
  report(@Body() report: Report): Promise<object> {
    return prisma.$transaction((tx) => record(tx, report), { maxWait: 30_000, timeout: 30_000 });
  }

  @Post('entitlement')
  @HttpCode(200)
  async check(@Body() { userEmail }: Report): Promise<object> {
    const { balanceMicros } = await prisma.account.findFirstOrThrow({ where: { user: { email: userEmail } } });
    return { hasAccess: true, credits: { balance: Number(balanceMicros) / 1e6 } };
  }
}

@Module({ controllers: [BaselineController] })
class BaselineModule {}

const app = await NestFactory.create<NestFastifyApplication>(BaselineModule, new FastifyAdapter(), { logger: false });
await app.listen(0, '127.0.0.1');
console.log(`listening on ${await app.getUrl()},`);
