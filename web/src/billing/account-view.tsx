import { Paper } from '@mantine/core';
import type { ReactNode } from 'react';
import { Empty } from '../shared/states.js';
import { AccountSwitch } from './account-switch.js';
import { CreditsView } from './credits/credits-view.js';
import { Frame } from './frame.js';
import { InvoicesView } from './invoices/invoices-view.js';
import { PaymentNotices } from './invoices/payment-notices.js';
import { MembersView } from './members/members-view.js';
import { Overview } from './overview/overview.js';
import { linkTo, usePlace } from './place.js';
import { PlanNotices } from './plans/plan-notices.js';
import { PlansView } from './plans/plans-view.js';
import { useScope } from './scope.js';

const OVERVIEW = { section: '', title: 'Overview', View: Overview, needs: 'billing:read' };
const SECTIONS = [
  OVERVIEW,
  { section: 'plans', title: 'Plans', View: PlansView, needs: 'billing:read' },
  { section: 'credits', title: 'Credits', View: CreditsView, needs: 'billing:read' },
  { section: 'invoices', title: 'Invoices', View: InvoicesView, needs: 'billing:manage' },
  { section: 'members', title: 'Members', View: MembersView, needs: null },
];

export function AccountView(): ReactNode {
  const { org, can } = useScope();
  const place = usePlace();
  const sections = SECTIONS.filter(({ section }) => org || section !== 'members');
  const allowed = sections.filter(({ needs }) => needs === null || can(needs));
  const current = sections.find(({ section }) => section === place.section) ?? OVERVIEW;
  const nav = (
    <nav aria-label="Billing" className="tabs">
      {allowed.map(({ section, title }) => {
        const { href, onClick } = linkTo({ section });
        return (
          <a key={section} href={href} onClick={onClick} aria-current={section === current.section && 'page'}>
            {title}
          </a>
        );
      })}
    </nav>
  );
  return (
    <Frame title={current.title} corner={<AccountSwitch />} nav={nav}>
      {allowed.includes(current) ? (
        <>
          <PaymentNotices />
          {['', 'plans'].includes(current.section) && <PlanNotices />}
          <current.View />
        </>
      ) : (
        <Paper withBorder px="lg">
          <Empty title="Your role does not include this">
            Ask an owner of {org?.name}, who can see it for you or change your role.
          </Empty>
        </Paper>
      )}
    </Frame>
  );
}
