// What this process counts as it works. Every label's values come from the code, and none from a request.
import { Counter, Histogram, Registry } from 'prom-client';

export const processMetrics = new Registry();
const registers = [processMetrics];

export const requestSeconds = new Histogram({
  name: 'billing_hub_request_duration_seconds',
  help: 'The time from the start of a request to the end of its answer.',
  labelNames: ['method', 'route', 'status'],
  buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 10],
  registers,
});

export const batchSizes = new Histogram({
  name: 'billing_hub_batch_size',
  help: 'How many reports, checks or lookups went to the database together.',
  labelNames: ['line'],
  buckets: [1, 2, 5, 10, 25, 50, 100, 250, 500, 1000],
  registers,
});

export const shedWork = new Counter({
  name: 'billing_hub_shed_total',
  help: 'Reports, checks and lookups that got 503, because their line was full, they waited too long, or the database failed.',
  labelNames: ['line', 'reason'],
  registers,
});

export const workErrors = new Counter({
  name: 'billing_hub_work_errors_total',
  help: 'Runs of jobs and due work that ended in an error, and are tried again.',
  labelNames: ['kind'],
  registers,
});
