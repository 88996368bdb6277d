import type { z } from 'zod';
import { InvalidRequest, type FieldFault } from '../errors.js';

const MOST_FAULTS = 20;
const LONGEST_FIELD_NAME = 100;

/** Parses a caller's input, or throws the 400 that names each field at fault. `whole` names the input itself. */
export function validate<Output>(schema: z.ZodType<Output>, input: unknown, whole = 'body'): Output {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new InvalidRequest(result.error.issues.flatMap((issue) => faultsOf(issue, whole)).slice(0, MOST_FAULTS));
}

function faultsOf(issue: z.core.$ZodIssue, whole: string): FieldFault[] {
  const name = (path: PropertyKey[]): string => path.map(String).join('.').slice(0, LONGEST_FIELD_NAME) || whole;
  if (issue.code !== 'unrecognized_keys') return [{ field: name(issue.path), message: issue.message }];
  return issue.message
    .split('\n')
    .map((message, index) => ({ field: name([...issue.path, issue.keys[index] ?? '']), message }));
}
