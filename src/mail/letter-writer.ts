import type { Catalog, PlanVersion } from '../catalog/catalog.js';
import type { MailKind } from '../catalog/mail-kinds.js';
import type { EventData, EventType } from '../events/event-types.js';
import type { Letter } from './layout.js';

export interface LetterContext {
  catalog: Catalog;
  versions: readonly PlanVersion[];
  /** The billing page of the event's account. */
  linkTo(section: 'plans' | 'credits' | 'invoices'): string;
}

export type KindOfLetter = Letter & { kind: MailKind };

/** It gives nothing for an event that is not worth a mail. */
export type Writer<Type extends EventType> = (
  data: EventData<Type>,
  context: LetterContext,
) => KindOfLetter | undefined;
export type Writers = { [Type in EventType]?: Writer<Type> };

export const DATE = new Intl.DateTimeFormat('en-US', { dateStyle: 'long', timeStyle: 'short', timeZone: 'UTC' });
