import { Controller, Get, Param, Post, StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import { isoTime } from '../../platform/clock.js';
import { idOf } from '../../platform/http/call.js';
import { Route } from '../../platform/http/route.js';
import { Eraser } from './eraser.js';
import { SECTIONS } from './export-sections.js';
import { CustomerExporter } from './exporter.js';

const AN_ID = '5e2d7a90-3c41-4f8b-a6d2-19c07b4e8f35';
const A_TIME = '2031-01-12T09:30:00Z';
const eachSection = <Value>(value: Value): Record<string, Value> =>
  Object.fromEntries(Object.keys(SECTIONS).map((name) => [name, value]));

const exportAnswer = z
  .object({
    exportedAt: z.iso.datetime(),
    currency: z.string(),
    customer: z.looseObject({ id: z.uuid(), email: z.string().nullable(), balance: z.number() }),
    ...eachSection(z.array(z.looseObject({}))),
  })
  .meta({
    id: 'CustomerExport',
    examples: [
      {
        exportedAt: A_TIME,
        currency: 'usd',
        customer: { id: AN_ID, email: 'pat@example.com', balance: 0 },
        ...eachSection([]),
      },
    ],
  });

const erasureAnswer = z
  .object({ id: z.uuid(), erasedAt: z.iso.datetime() })
  .meta({ id: 'Erasure', examples: [{ id: AN_ID, erasedAt: A_TIME }] });

@Controller('api/admin/customers/:id')
export class PersonalDataController {
  constructor(
    private readonly exporter: CustomerExporter,
    private readonly eraser: Eraser,
  ) {}

  @Get('export')
  @Route({ access: 'admin', summary: "Export a user's data", answer: exportAnswer })
  async export(@Param('id', idOf('customer')) id: string): Promise<StreamableFile> {
    return new StreamableFile(await this.exporter.open(id), {
      type: 'application/json; charset=utf-8',
      disposition: `attachment; filename="customer-${id}.json"`,
    });
  }

  @Post('erase')
  @Route({
    access: 'admin',
    summary: "Erase a user's personal details, and keep the money records",
    description:
      'It cannot be undone. It is refused while they have a live Stripe subscription or an open checkout, or are the ' +
      'last owner of an organisation or the last admin.',
    answer: erasureAnswer,
    errors: ['conflict'],
  })
  async erase(@Param('id', idOf('customer')) id: string): Promise<z.output<typeof erasureAnswer>> {
    return { id, erasedAt: isoTime(await this.eraser.erase(id)) };
  }
}
