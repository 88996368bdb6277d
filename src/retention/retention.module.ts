import { Module } from '@nestjs/common';
import { PruningWorker } from './pruning.worker.js';

@Module({ providers: [PruningWorker] })
export class RetentionModule {}
