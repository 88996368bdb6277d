import { z } from 'zod';
import { planAnswer } from '../../catalog/plans.dto.js';
import { parties } from '../../events/envelope.js';
import { AN_ID } from '../../events/payload.js';

export const accountAnswer = z
  .object({
    id: z.uuid(),
    user: parties.shape.user.describe('Who asks. Null when only an organisation is named.'),
    org: parties.shape.org.describe('Null on a personal account.'),
    role: z.string().nullable().describe("The user's role in the organisation."),
    permissions: z.array(z.string()).describe('What the caller may do here. It is `*` on their own account.'),
    products: z.array(z.string()).describe('Those whose plans the caller may buy and manage.'),
    trialAvailable: z.boolean().describe('Neither the user nor the account has had a trial.'),
    plans: z
      .array(planAnswer)
      .describe(
        'The plan versions that its subscriptions have, change to or end to, which the public list may lack. ' +
          'Empty without `billing:read`.',
      ),
    returnUrl: z.url().nullable().describe("The one that the caller's browser token was minted with."),
    now: z.iso.datetime().describe('The time on the billing clock.'),
  })
  .meta({
    id: 'Account',
    examples: [
      {
        id: AN_ID,
        user: { id: AN_ID, userId: null, email: 'pat@example.com' },
        org: null,
        role: null,
        permissions: ['*'],
        products: ['talk'],
        trialAvailable: true,
        plans: [],
        returnUrl: null,
        now: '2031-01-12T09:30:00Z',
      },
    ],
  });
export type AccountAnswer = z.output<typeof accountAnswer>;
