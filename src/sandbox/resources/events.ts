import { listing, retrieval, type Resource } from '../api/endpoint.js';

/** `Books.announce` makes them. */
export const events: Resource = {
  type: 'event',
  endpoints: [listing('/v1/events', 'event', ['type']), retrieval('/v1/events', 'event')],
};
