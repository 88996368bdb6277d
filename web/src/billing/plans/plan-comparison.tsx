import { Anchor, Badge, Group, Paper, SegmentedControl, Stack, Text, Title } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { counted } from '../../shared/format.js';
import { Empty } from '../../shared/states.js';
import { Aside, Figure } from '../parts.js';
import { linkTo, usePlace } from '../place.js';
import { useCatalog, type Catalog, type Plan } from '../scope.js';
import { termOf, type Interval, type Term } from './held-plans.js';
import { TermsTable } from './terms-table.js';

const INTERVALS: { value: Interval; label: string }[] = [
  { value: 'month', label: 'Monthly' },
  { value: 'year', label: 'Yearly' },
];

interface PlanComparisonProps {
  initialInterval?: Interval;
  actionFor: (plan: Plan, term: Term | undefined) => ReactNode;
}

export function PlanComparison({ initialInterval = 'month', actionFor }: PlanComparisonProps): ReactNode {
  const catalog = useCatalog();
  const { product } = usePlace();
  const [interval, setInterval] = useState(initialInterval);
  const covering = catalog.data.filter((plan) => product !== null && Object.hasOwn(plan.products, product));
  const plans = covering.length > 0 ? covering : catalog.data;
  if (plans.length === 0) return <Empty title="No plans are on sale" />;
  return (
    <>
      <Group justify="space-between">
        <div>
          <Title order={2}>Choose a plan</Title>
          {product && plans.length < catalog.data.length && (
            <Aside>
              These include {catalog.productName(product)}.{' '}
              <Anchor {...linkTo({ product: null })} inherit underline="always">
                Show all plans
              </Anchor>
            </Aside>
          )}
        </div>
        {INTERVALS.every(({ value }) => plans.some(({ price }) => price[value] !== undefined)) && (
          <SegmentedControl
            aria-label="Billing interval"
            className="interval"
            data={INTERVALS}
            value={interval}
            onChange={setInterval}
          />
        )}
      </Group>
      <div className="plans">
        {plans.map((plan) => (
          <PlanCard key={plan.key} plan={plan} term={termOf(plan, interval)}>
            {actionFor(plan, termOf(plan, interval))}
          </PlanCard>
        ))}
      </div>
      <TermsTable plans={plans} />
    </>
  );
}

function PlanCard({ plan, term, children }: { plan: Plan; term: Term | undefined; children: ReactNode }): ReactNode {
  const catalog = useCatalog();
  const { month, year } = plan.price;
  const saving = term === 'year' && month && year ? Math.floor((1 - year / (12 * month)) * 100) : 0;
  const unit = [plan.members === 'per_seat' && 'per seat', term && (term === 'once' ? 'once' : `a ${term}`)];
  return (
    <Paper component="section" aria-label={plan.name} withBorder p="lg" data-featured={plan.featured || undefined}>
      <Stack gap="sm" h="100%">
        <Group justify="space-between" gap="xs" mih={24}>
          <Title order={3} fz="md">
            {plan.name}
          </Title>
          {saving > 0 ? <Badge color="green">Save {saving}%</Badge> : plan.featured && <Badge>Recommended</Badge>}
        </Group>
        <Group gap={6} align="baseline">
          <Figure>{catalog.price((term && plan.price[term]) ?? 0)}</Figure>
          <Aside>{unit.filter(Boolean).join(' ')}</Aside>
        </Group>
        {plan.description && <Aside>{plan.description}</Aside>}
        <Text component="ul" size="sm" className="highlights">
          {highlightsOf(plan, catalog).map((line) => (
            <li key={line}>{line}</li>
          ))}
        </Text>
        {children}
      </Stack>
    </Paper>
  );
}

/** The catalog's own, or else the plain facts. */
function highlightsOf(plan: Plan, catalog: Catalog): string[] {
  if (plan.highlights.length > 0) return plan.highlights;
  const { members, trialDays, overage } = plan;
  return [
    new Intl.ListFormat('en-GB').format(Object.keys(plan.products).map(catalog.productName)),
    typeof members === 'number' && members > 1 && `Up to ${counted(members, 'member')}`,
    members === 'per_seat' && 'One member for each seat',
    overage && `Extra usage ${overage.pay === 'credits' ? 'from credits' : 'by invoice'}`,
    trialDays > 0 && `${trialDays}-day trial for new customers`,
  ].filter((line) => typeof line === 'string');
}
