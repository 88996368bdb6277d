import { Module } from '@nestjs/common';
import { EventsModule } from '../events/events.module.js';
import { AccountLocks } from './account-locks.js';
import { AccountOwners } from './account-owners.js';
import { Admins } from './directory/admins.js';
import { CustomersController } from './directory/directory.controller.js';
import { Directory } from './directory/directory.js';
import { SubjectStore } from './subject.store.js';
import { Subjects } from './subjects.js';
import { Users } from './users.js';

@Module({
  imports: [EventsModule],
  controllers: [CustomersController],
  providers: [Admins, Directory, AccountLocks, AccountOwners, SubjectStore, Subjects, Users],
  exports: [AccountLocks, AccountOwners, Subjects, Users],
})
export class AccountsModule {}
