import { Button, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Pages } from './queries.js';
import { ErrorState, Loaded } from './states.js';

interface PagedListProps<Item> {
  pages: Pages<Item>;
  empty: ReactNode;
  /** Gets the items of all the pages that have been loaded. */
  children: (items: Item[]) => ReactNode;
}

export function PagedList<Item>({ pages, empty, children }: PagedListProps<Item>): ReactNode {
  return (
    <Loaded query={pages} rows={4}>
      {(loaded) => {
        const items = loaded.pages.flatMap((page) => page.data);
        if (items.length === 0 && !pages.hasNextPage) return empty;
        return (
          <Stack gap="sm">
            {children(items)}
            {pages.isFetchNextPageError && <ErrorState error={pages.error} />}
            {pages.hasNextPage && (
              <Button
                variant="default"
                mx="auto"
                aria-busy={pages.isFetchingNextPage}
                onClick={() => void pages.fetchNextPage({ cancelRefetch: false })}
              >
                {pages.isFetchingNextPage ? 'Loading…' : 'Show more'}
              </Button>
            )}
          </Stack>
        );
      }}
    </Loaded>
  );
}
