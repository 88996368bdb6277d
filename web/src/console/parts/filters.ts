import { useSearchParams } from 'wouter';

type Filters = Partial<Record<string, string>>;

/** A list's filters are in the address, so that a link and the back button keep them. An empty one is left out. */
export function useFilters(): [Filters, (change: Filters) => void] {
  const [params, setParams] = useSearchParams();
  const change = (changed: Filters): void => {
    const all = { ...Object.fromEntries(new URLSearchParams(location.search)), ...changed };
    const given = Object.entries(all).filter((pair): pair is [string, string] => !!pair[1]);
    setParams(given, { replace: true });
  };
  return [Object.fromEntries(params), change];
}
