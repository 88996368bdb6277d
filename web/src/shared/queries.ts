import {
  QueryClient,
  useInfiniteQuery,
  useQuery,
  type InfiniteData,
  type UseInfiniteQueryResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useRef, useState } from 'react';
import type { Call, RouteTable } from './hub.js';

export const queryClient = new QueryClient({
  // A failure is shown at once with a button to try again, also while the browser believes that it is offline.
  defaultOptions: { queries: { retry: false, staleTime: 10_000, networkMode: 'always' } },
});

export interface Page<Item> {
  data: Item[];
  nextCursor: string | null;
}

export type Pages<Item> = UseInfiniteQueryResult<InfiniteData<Page<Item>>>;

interface Options {
  enabled?: boolean;
  refetchInterval?: number | false | ((query: { state: { data: unknown } }) => number | false);
}

export interface Queries<Table extends RouteTable<Table>> {
  useAnswer: <Name extends keyof Table & string>(
    route: Name,
    input?: Table[Name]['input'],
    options?: Options,
  ) => UseQueryResult<Table[Name]['output']>;
  usePages: <Name extends keyof Table & string>(
    route: Name,
    input?: Table[Name]['input'],
    options?: Options,
  ) => Pages<Table[Name]['output'] extends Page<infer Item> ? Item : never>;
}

export function queriesOf<Table extends RouteTable<Table>>(call: Call<Table>): Queries<Table> {
  return {
    useAnswer: (route, input, options) =>
      useQuery({ queryKey: [route, input], queryFn: () => call(route, input), ...options }),
    usePages: (route, input, options) =>
      useInfiniteQuery({
        queryKey: [route, input, 'pages'],
        queryFn: ({ pageParam }) => call(route, { ...input, cursor: pageParam }) as Promise<Page<never>>,
        initialPageParam: null as string | null,
        getNextPageParam: (page) => page.nextCursor,
        ...options,
      }),
  };
}

export interface Action<Args extends unknown[]> {
  /** Resolves to whether the work was done. A call made while another runs does nothing. */
  run: (...args: Args) => Promise<boolean>;
  isRunning: boolean;
  error: unknown;
}

/** A write. All that is shown is reloaded after it, also after a failure, which may have changed something. */
export function useAction<Args extends unknown[] = []>(work: (...args: Args) => Promise<unknown>): Action<Args> {
  const [state, setState] = useState<{ isRunning: boolean; error: unknown }>({ isRunning: false, error: null });
  // State changes only with the next render, and a second click can come before that.
  const isRunning = useRef(false);
  const run = async (...args: Args): Promise<boolean> => {
    if (isRunning.current) return false;
    isRunning.current = true;
    setState({ isRunning: true, error: null });
    let error: unknown = null;
    try {
      await work(...args);
    } catch (failure) {
      error = failure;
    }
    await queryClient.invalidateQueries();
    isRunning.current = false;
    setState({ isRunning: false, error });
    return error === null;
  };
  return { ...state, run };
}

/** `crypto.randomUUID` is missing on a page that is served over plain HTTP. */
export function newIdempotencyKey(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join('-');
}
