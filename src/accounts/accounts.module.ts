import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module.js';
import { AccountOwners } from './account-owners.js';
import { SubjectStore } from './subject.store.js';
import { Subjects } from './subjects.js';
import { Users } from './users.js';

@Module({
  imports: [EventsModule],
  providers: [AccountOwners, SubjectStore, Subjects, Users],
  exports: [AccountOwners, Subjects],
})
export class AccountsModule {}
