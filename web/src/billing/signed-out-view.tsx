import type { ReactNode } from 'react';
import { Frame } from './frame.js';
import { Notice } from './parts.js';
import { usePlace } from './place.js';
import { PlanComparison } from './plans/plan-comparison.js';
import { useCatalog } from './scope.js';
import { recall } from './session.js';
import { SignInButton } from './sign-in.js';

const PURPOSES = new Map([
  ['credits', 'add credits'],
  ['invoices', 'see your invoices'],
  ['members', 'see your organisation'],
  ['plans', 'choose or manage a plan'],
]);

export function SignedOutView(): ReactNode {
  const { brand } = useCatalog();
  const purpose = PURPOSES.get(usePlace().section) ?? 'see your plan and usage';
  const hasExpired = recall('wasSignedIn') !== null;
  return (
    <Frame title="Plans and prices">
      <Notice
        color={hasExpired ? 'yellow' : 'blue'}
        title={hasExpired ? 'Your session has expired' : `Sign in to ${purpose}`}
        actions={<SignInButton />}
      >
        {brand.signInUrl
          ? 'Signing in brings you back to this page.'
          : 'Sign in to the app that you use, and open billing from there.'}
      </Notice>
      <PlanComparison
        actionFor={(plan) =>
          brand.signInUrl && (
            <SignInButton variant={plan.featured ? 'filled' : 'default'}>Sign in to choose</SignInButton>
          )
        }
      />
    </Frame>
  );
}
