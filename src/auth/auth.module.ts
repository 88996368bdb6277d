import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { AccountsModule } from '../accounts/accounts.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { ApiKeys } from './api-keys.js';
import { BrowserCallers } from './browser-callers.js';
import { BrowserTokens } from './browser-tokens.js';
import { Callers } from './callers.js';
import { FirstKeys } from './first-keys.js';
import { KeyIssuer } from './key-issuer.js';
import { KeysController } from './keys.controller.js';
import { KnownAdmins } from './known-admins.js';
import { RateLimits } from './rate-limits.js';
import { RouteGuard } from './route.guard.js';
import { SessionController } from './session.controller.js';
import { SignIn } from './sign-in/sign-in.js';
import { TokensController } from './tokens.controller.js';

@Module({
  imports: [AccountsModule, CatalogModule],
  controllers: [KeysController, SessionController, TokensController],
  providers: [
    ApiKeys,
    BrowserCallers,
    BrowserTokens,
    SignIn,
    Callers,
    FirstKeys,
    KeyIssuer,
    KnownAdmins,
    RateLimits,
    { provide: APP_GUARD, useClass: RouteGuard },
  ],
  exports: [ApiKeys, RateLimits],
})
export class AuthModule {}
