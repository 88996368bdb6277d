export type Outcome = 'created' | 'updated' | 'unchanged';

export interface RegisteredEndpoint {
  outcome: Outcome;
  /** The provider shows it only when the endpoint is made. */
  secret?: string;
  /** Set if the endpoint has another API version than the hub. A version cannot be changed. */
  otherVersion?: string;
}

/** The provider's settings that the hub needs, and its portal. Every call may be repeated. */
export abstract class SetupProvider {
  abstract registerEndpoint(url: string): Promise<RegisteredEndpoint>;
  abstract configurePortal(): Promise<Outcome>;
  /** Gives the portal's address for one visit. The portal is configured first if it never was. */
  abstract openPortal(customerId: string, returnUrl: string): Promise<string>;
}
