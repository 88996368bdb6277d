import { Module } from '@nestjs/common';
import { Verifier } from './verifier.js';
import { VerifyController } from './verify.controller.js';

@Module({ controllers: [VerifyController], providers: [Verifier] })
export class ReportsModule {}
