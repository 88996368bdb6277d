import { Table, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatNumber, labelOf } from '../../shared/format.js';
import { Panel } from '../../shared/panel.js';
import { usePlace } from '../place.js';
import { useCatalog, type Catalog, type Plan } from '../scope.js';

type Cell = string | boolean | undefined;
type Rate = NonNullable<Plan['overage']>['rates'][string];

interface Part {
  title: string;
  rows: [label: string, cells: Cell[]][];
}

export function TermsTable({ plans }: { plans: Plan[] }): ReactNode {
  const parts = partsOf(plans, useCatalog(), usePlace().product);
  return (
    <Panel title="What each plan includes" description="Allowances are for a month, except for what you store.">
      <div className="terms" role="group" aria-label="Plans side by side" tabIndex={0}>
        <Table verticalSpacing={8} style={{ '--plans': plans.length }}>
          {parts.map(({ title, rows }, index) => (
            <Table.Tbody key={index}>
              <Table.Tr>
                <Table.Th scope="rowgroup">{title}</Table.Th>
                {plans.map(({ key, name }) => (
                  <Table.Th key={key} scope="col">
                    {name}
                  </Table.Th>
                ))}
              </Table.Tr>
              {rows.map(([label, cells], row) => (
                <Table.Tr key={row}>
                  <Table.Th scope="row">{label}</Table.Th>
                  {cells.map((cell, column) => (
                    <Table.Td key={column}>
                      {typeof cell === 'string' ? cell : <Mark isIncluded={cell === true} />}
                    </Table.Td>
                  ))}
                </Table.Tr>
              ))}
            </Table.Tbody>
          ))}
        </Table>
      </div>
    </Panel>
  );
}

function Mark({ isIncluded }: { isIncluded: boolean }): ReactNode {
  return (
    <>
      <span aria-hidden className={isIncluded ? 'yes' : 'no'}>
        {isIncluded ? '✓' : '–'}
      </span>
      <VisuallyHidden>{isIncluded ? 'Included' : 'Not included'}</VisuallyHidden>
    </>
  );
}

/** The product that the visitor came from is first. */
function partsOf(plans: Plan[], catalog: Catalog, first: string | null): Part[] {
  const keysOf = (keys: (plan: Plan) => string[] | undefined): string[] => [
    ...new Set(plans.flatMap((plan) => keys(plan) ?? [])),
  ];
  const rowsOf = (
    keys: string[],
    label: (key: string) => string,
    cell: (plan: Plan, key: string) => Cell,
  ): Part['rows'] => keys.map((key) => [label(key), plans.map((plan) => cell(plan, key))]);
  const products = keysOf((plan) => Object.keys(plan.products)).sort(
    (a, b) => Number(b === first) - Number(a === first),
  );

  const ofProducts = products.map((product): Part => {
    const terms = (plan: Plan): Plan['products'][string] =>
      plan.products[product] ?? { limits: {}, features: [], values: {} };
    const rows = [
      ...rowsOf(
        keysOf((plan) => Object.keys(terms(plan).limits)),
        catalog.meterName,
        (plan, key) => limitText(terms(plan).limits[key]),
      ),
      ...rowsOf(
        keysOf((plan) => Object.keys(terms(plan).values)),
        labelOf,
        (plan, key) => valueText(terms(plan).values[key]),
      ),
      ...rowsOf(
        keysOf((plan) => terms(plan).features),
        labelOf,
        (plan, key) => terms(plan).features.includes(key),
      ),
    ];
    const access = rowsOf(['Access'], String, (plan) => product in plan.products);
    return { title: catalog.productName(product), rows: rows.length > 0 ? rows : access };
  });
  const rated = keysOf((plan) => Object.keys(plan.overage?.rates ?? {}));
  return [
    ...ofProducts,
    {
      title: 'Above the allowance',
      rows: rowsOf(rated, catalog.meterName, (plan, key) => rateText(plan.overage?.rates[key], catalog)),
    },
    {
      title: 'Organisations',
      rows: rowsOf(['Members'], String, ({ members }) =>
        members === 'per_seat' ? 'One per seat' : limitText(members),
      ),
    },
  ].filter(({ rows }) => rows.length > 0);
}

function limitText(limit: number | undefined): Cell {
  return limit === undefined ? undefined : limit < 0 ? 'Unlimited' : formatNumber(limit);
}

function valueText(value: string | number | boolean | undefined): Cell {
  return typeof value === 'number' ? formatNumber(value) : value;
}

function rateText(rate: Rate | undefined, { money }: Catalog): Cell {
  if (!rate) return undefined;
  const unit = rate.per === 1 ? 'each' : `per ${formatNumber(rate.per)}`;
  const lines = rate.tiers.map(({ upTo, price }, index) => {
    const range = upTo !== null ? ` up to ${formatNumber(upTo)}` : index > 0 ? ' beyond' : '';
    return `${money(price)} ${unit}${range}`;
  });
  return [...lines, ...(rate.model === 'volume' ? ['The last price reached applies to all'] : [])].join('\n');
}
