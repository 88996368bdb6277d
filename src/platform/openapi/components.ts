import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Turns zod schemas into JSON Schema, and collects those that have an `id` as the document's named components. */
export class Components {
  private readonly named = new Map<string, unknown>();

  get schemas(): Record<string, unknown> {
    return Object.fromEntries([...this.named].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  /** A request is described as it is sent. An answer is too, which leaves it open to fields that are added later. */
  convert(schema: z.ZodType): JsonSchema {
    // Inside a wrapper, a schema with an id becomes a reference.
    const converted = z.toJSONSchema(z.object({ inner: schema }), { io: 'input', override: tidy });
    const json = JSON.stringify(converted).replaceAll('"#/$defs/', '"#/components/schemas/');
    const { $defs = {}, properties } = JSON.parse(json) as JsonSchema;
    for (const [id, definition] of Object.entries($defs)) {
      // The later one would replace the earlier, and a route would be described with another route's answer.
      if (this.named.has(id) && !isDeepStrictEqual(this.named.get(id), definition))
        throw new Error(`Two different schemas have the id ${id}.`);
      this.named.set(id, definition);
    }
    return properties?.inner as JsonSchema;
  }
}

function tidy({ jsonSchema, zodSchema }: { jsonSchema: JsonSchema; zodSchema: z.core.$ZodType }): void {
  delete jsonSchema.id;
  if (jsonSchema.format) delete jsonSchema.pattern;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
  // Zod drops the examples of a schema that transforms, taking them for its output. Here they are its input.
  const examples = z.globalRegistry.get(zodSchema)?.examples;
  if (examples) jsonSchema.examples = examples as unknown[];
}
