import { VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';
import { PagedList } from '../../shared/paged-list.js';
import type { Pages } from '../../shared/queries.js';

export interface Column<Row> {
  title: string;
  /** A figure is aligned to the right. A column of actions shows no title. */
  kind?: 'figure' | 'time' | 'actions';
  cell: (row: Row) => ReactNode;
}

interface DataTableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  keyOf?: (row: Row) => string | number;
}

/** On a phone each row becomes a card, headed by its first cell. */
export function DataTable<Row>({ label, columns, rows, keyOf }: DataTableProps<Row>): ReactNode {
  return (
    <table className="data" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ title, kind }) => (
            <th key={title} scope="col" data-kind={kind}>
              {kind === 'actions' ? <VisuallyHidden>{title}</VisuallyHidden> : title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={keyOf?.(row) ?? index}>
            {columns.map(({ title, kind, cell }) => (
              <td key={title} data-title={title} data-kind={kind}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface PagedTableProps<Row> extends Pick<DataTableProps<Row>, 'label' | 'columns'> {
  pages: Pages<Row>;
  empty: ReactNode;
}

export function PagedTable<Row extends { id: string }>({ pages, empty, ...table }: PagedTableProps<Row>): ReactNode {
  return (
    <PagedList pages={pages} empty={empty}>
      {(rows) => <DataTable {...table} rows={rows} keyOf={({ id }) => id} />}
    </PagedList>
  );
}
