import { Controller, Get } from '@nestjs/common';
import { subjectFields } from '../accounts/subject-name.js';
import { Call, type RouteCall } from '../platform/http/call.js';
import { catalogKey, fields, optional } from '../platform/http/fields.js';
import { pageFields } from '../platform/http/paging.js';
import { Route } from '../platform/http/route.js';
import { Catalogs } from './catalogs.js';
import { productOf } from './lookups.js';
import { plansAnswer, presentPlans, type PlansAnswer, type PlansRequest } from './plans.dto.js';

@Controller('api/billing/plans')
export class PlansController {
  constructor(private readonly catalogs: Catalogs) {}

  @Get()
  @Route({
    access: 'public',
    summary: 'List the plans, for a pricing page',
    description: 'They are the same for everyone, so a subject makes no difference.',
    query: fields({
      ...subjectFields,
      product: optional(catalogKey).describe('Only the plans that cover this product.'),
      limit: pageFields.limit.describe('All plans if left out.'),
      cursor: pageFields.cursor,
    }),
    answer: plansAnswer,
  })
  list(@Call() { input }: RouteCall<PlansRequest>): PlansAnswer {
    const catalog = this.catalogs.current;
    return presentPlans(catalog, { ...input, product: input.product && productOf(catalog, input.product).key });
  }
}
