import { isOutage, isRefusal } from '../errors.js';

export interface Loaded<Data> {
  /** It stays while a refresh runs, and after one fails with anything but a 401 or a 403. */
  data: Data | undefined;
  error: unknown;
  isLoading: boolean;
}

export const LOADING: Loaded<never> = { data: undefined, error: undefined, isLoading: true };

/** Whether a gate shows its children: the hub has said yes, or could not be asked. */
export function letsThrough({ data, error }: Pick<Loaded<{ allowed: boolean }>, 'data' | 'error'>): boolean {
  return data?.allowed !== false && (!isRefusal(error) || isOutage(error));
}

function deniesAccess(error: unknown): boolean {
  return isRefusal(error) && [401, 403].includes(error.status);
}

/** One request's latest answer, shared by every component that shows it. */
export class Resource<Data> {
  private state: Loaded<Data> = LOADING;
  private readonly listeners = new Set<() => void>();
  private running = 0;
  private latest = 0;

  constructor(private readonly load: () => Promise<Data>) {}

  readonly read = (): Loaded<Data> => this.state;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    if (this.listeners.size === 1) this.revalidate();
    return () => this.listeners.delete(listener);
  };

  /** Always asks anew, since a request that is under way may predate what the caller has just done. */
  readonly refresh = async (): Promise<void> => {
    if (this.listeners.size === 0) return;
    const turn = ++this.latest;
    this.running++;
    const outcome = await this.load().then(
      (data) => ({ data, error: undefined }),
      (error: unknown) => ({ data: deniesAccess(error) ? undefined : this.state.data, error }),
    );
    this.running--;
    if (turn !== this.latest) return;
    this.state = { ...outcome, isLoading: false };
    for (const listener of this.listeners) listener();
  };

  revalidate(): void {
    if (this.running === 0) void this.refresh();
  }
}
