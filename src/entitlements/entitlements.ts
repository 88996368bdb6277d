import { Injectable } from '@nestjs/common';
import type { Product } from '../catalog/catalog.js';
import { Catalogs } from '../catalog/catalogs.js';
import { Clock } from '../platform/clock.js';
import { Addresses } from '../platform/http/addresses.js';
import { speaksFor, type RouteCall, type Subject } from '../platform/http/call.js';
import { planInForce } from '../subscriptions/in-force/plan-in-force.js';
import type { AccountState } from '../usage/metering/account-state.js';
import { StateReader } from '../usage/recording/state-reader.js';
import { productFor } from '../usage/read-report.js';
import { billingLinks } from '../usage/usage-refusals.js';
import type { Entitlement, EntitlementRequest, EntitlementsAnswer, Limits, LimitsRequest } from './entitlements.dto.js';
import { answerQuestions, readQuestions, type Questions } from './questions.js';
import { presentEntitlement, presentLimits, type Standing } from './standing.js';

/** What an account may do now. Nothing here changes usage. */
@Injectable()
export class Entitlements {
  constructor(
    private readonly states: StateReader,
    private readonly catalogs: Catalogs,
    private readonly addresses: Addresses,
    private readonly clock: Clock,
  ) {}

  async check({ caller, subject, input, deadlineMs }: RouteCall<EntitlementRequest>): Promise<Entitlement> {
    const product = productFor(caller, this.catalogs.current, input.product);
    const questions = readQuestions(input, product, this.catalogs.current);
    const state = await this.states.of(subject.accountId, product.key, deadlineMs);
    return this.entitlement(this.standing(state, product), questions, subject);
  }

  async all({ caller, subject, deadlineMs }: RouteCall): Promise<EntitlementsAnswer> {
    const state = await this.states.of(subject.accountId, null, deadlineMs);
    const standings = [...this.catalogs.current.products.values()]
      .filter((product) => speaksFor(caller, product.key))
      .map((product) => this.standing(state, product))
      .filter(({ product, inForce }) => !product.isRetired || inForce);
    return {
      products: Object.fromEntries(standings.map((one) => [one.product.key, this.entitlement(one, {}, subject)])),
    };
  }

  async limits({ caller, subject, input, deadlineMs }: RouteCall<LimitsRequest>): Promise<Limits> {
    const product = productFor(caller, this.catalogs.current, input.product);
    return presentLimits(this.standing(await this.states.of(subject.accountId, product.key, deadlineMs), product));
  }

  private standing(state: AccountState, product: Product): Standing {
    const nowMs = this.clock.nowMs();
    const inForce = planInForce(state, product.key, nowMs, this.catalogs);
    return { state, product, inForce, catalog: this.catalogs.current, nowMs };
  }

  private entitlement(standing: Standing, questions: Questions, subject: Subject): Entitlement {
    const { membership } = subject;
    const answer = presentEntitlement(standing, answerQuestions(standing, questions, this.catalogs));
    if (!answer.allowed) Object.assign(answer, billingLinks(this.addresses.publicUrl, standing.product.key, subject));
    return membership ? Object.assign(answer, { orgId: standing.state.id }, membership) : answer;
  }
}
