import { z } from 'zod';
import { Components } from './components.js';

test('a schema may be used twice, but another may not take its id', () => {
  const components = new Components();
  const first = z.object({ name: z.string() }).meta({ id: 'Thing' });
  components.convert(first);
  expect(components.convert(z.array(first)).items).toEqual({ $ref: '#/components/schemas/Thing' });

  const second = z.object({ size: z.number() }).meta({ id: 'Thing' });
  expect(() => components.convert(second)).toThrow('Two different schemas have the id Thing.');
});
