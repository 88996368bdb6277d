import type { ReactNode } from 'react';
import { useAnswer } from '../api.js';
import { DialogButton, Notice } from '../parts.js';
import { PortalButton } from '../portal-button.js';
import { useScope } from '../scope.js';
import { AutoReloadDialog } from './credit-dialogs.js';

/** Only for those who can do something about it. */
export function ReloadNotice(): ReactNode {
  const { orgId, can } = useScope();
  const credits = useAnswer('GET /api/billing/credits', { orgId }).data;
  if (!credits?.autoReload.obstacle || !can('billing:manage')) return null;
  const { obstacle, enabled } = credits.autoReload;
  const edit = (label: string): ReactNode => (
    <DialogButton dialog={(dialog) => <AutoReloadDialog credits={credits} {...dialog} />}>{label}</DialogButton>
  );
  if (obstacle === 'monthly_cap_reached') {
    return (
      <Notice color="yellow" title="Auto-reload has reached its monthly cap" actions={edit('Raise the cap')}>
        It goes on next month. Until then, add credits yourself or raise the cap.
      </Notice>
    );
  }
  const actions = (
    <>
      <PortalButton variant="filled">Update card</PortalButton>
      {edit(enabled ? 'Try again' : 'Review')}
    </>
  );
  return (
    <Notice color="red" title="Auto-reload could not charge your card" actions={actions}>
      {enabled
        ? 'Update the card and try again, or add credits with another one.'
        : 'It is off after repeated failures. Update the card, and then turn it on again.'}
    </Notice>
  );
}
