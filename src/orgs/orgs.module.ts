import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { EventsModule } from '../events/events.module.js';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module.js';
import { AdminOrgsController } from './admin-orgs.controller.js';
import { DefaultAccountController } from './default-account.controller.js';
import { InvitationNotices } from './invitations/invitation-notices.js';
import { InvitationsController } from './invitations/invitations.controller.js';
import { Invitations } from './invitations/invitations.js';
import { AdminMembersController } from './members/admin-members.controller.js';
import { MembersController } from './members/members.controller.js';
import { Members } from './members/members.js';
import { Roster } from './members/roster.js';
import { OrgAccess } from './org-access.js';
import { OrgDirectory } from './org-directory.js';
import { OrgsController } from './orgs.controller.js';
import { Orgs } from './orgs.js';
import { OrgRolesController } from './roles/org-roles.controller.js';
import { RolesController } from './roles/roles.controller.js';
import { Roles } from './roles/roles.js';

@Module({
  imports: [AccountsModule, CatalogModule, EventsModule, SubscriptionsModule],
  controllers: [
    OrgsController,
    MembersController,
    InvitationsController,
    OrgRolesController,
    DefaultAccountController,
    AdminOrgsController,
    AdminMembersController,
    RolesController,
  ],
  providers: [InvitationNotices, Invitations, Members, OrgAccess, OrgDirectory, Orgs, Roles, Roster],
  exports: [InvitationNotices, Roster],
})
export class OrgsModule {}
