// The parts that events' schemas share.
import { z } from 'zod';

export const money = z.number().describe('In whole currency units.');
export const currency = z.string();
export const time = z.iso.datetime();
export const AN_ID = '0b9f6c1e-52d4-4a57-9c3b-7d1e8a40f2c6';

export function payload<Shape extends z.ZodRawShape>(
  description: string,
  shape: Shape,
  example: z.output<z.ZodObject<Shape>>,
): z.ZodObject<Shape> {
  return z.object(shape).meta({ description, examples: [example] });
}
