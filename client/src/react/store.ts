export interface Loaded<Data> {
  /** It stays while a refresh runs, and after one fails. */
  data: Data | undefined;
  error: unknown;
  isLoading: boolean;
}

export const LOADING: Loaded<never> = { data: undefined, error: undefined, isLoading: true };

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
      (error: unknown) => ({ data: this.state.data, error }),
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
