import { Injectable } from '@nestjs/common';
import { Customers } from '../../accounts/customers/customers.js';
import { CustomerGone } from '../../payments/payment-provider.js';
import { SetupProvider } from '../../payments/setup-provider.js';
import { Addresses } from '../../platform/http/addresses.js';

@Injectable()
export class Portal {
  constructor(
    private readonly provider: SetupProvider,
    private readonly customers: Customers,
    private readonly addresses: Addresses,
  ) {}

  async open(accountId: string, returnUrl: string): Promise<string> {
    this.addresses.requireAllowed('returnUrl', returnUrl);
    const customerId = await this.customers.ensure(accountId);
    try {
      return await this.provider.openPortal(customerId, returnUrl);
    } catch (error) {
      if (!(error instanceof CustomerGone)) throw error;
      await this.customers.forget(accountId, customerId);
      return this.provider.openPortal(await this.customers.ensure(accountId), returnUrl);
    }
  }
}
