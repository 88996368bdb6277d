// Finds what would break a user of an earlier release. Additions are no break. Everything here is pure.

const UPPER_BOUNDS = ['maxLength', 'maxItems', 'maxProperties', 'maximum', 'exclusiveMaximum'];
const LOWER_BOUNDS = ['minLength', 'minItems', 'minProperties', 'minimum', 'exclusiveMinimum'];

/** Takes two surfaces, and gives a sentence for each break. */
export function breaksBetween(before, after) {
  const catalogs = new Comparison(before.catalog, after.catalog);
  const breaks = [
    ...before.names.filter((name) => !after.names.includes(name)).map((name) => `${name} is gone`),
    ...new Comparison(before.openApi, after.openApi).ofApi(),
    ...catalogs.ofSchemas(before.catalog, after.catalog, 'the catalog', 'input'),
  ];
  return [...new Set(breaks)];
}

function resolved(part, document) {
  if (!part?.$ref) return part;
  const steps = part.$ref.split('/').slice(1);
  return resolved(
    steps.reduce((at, step) => at[step], document),
    document,
  );
}

/** The forms that a value may take, each with one type and at most one constant. A form without a type is anything. */
function formsOf(reference, document) {
  const { anyOf, oneOf, enum: values, ...schema } = resolved(reference, document);
  if (anyOf ?? oneOf) return (anyOf ?? oneOf).flatMap((one) => formsOf(one, document));
  const constants = values ?? ('const' in schema ? [schema.const] : undefined);
  if (!constants) return [schema.type].flat().map((type) => ({ ...schema, type }));
  return constants.map((value) => (value === null ? { type: 'null' } : { type: typeof value, const: value }));
}

const covers = (wide, narrow) =>
  wide.type === undefined || wide.type === narrow.type || (wide.type === 'number' && narrow.type === 'integer');
const nameOf = (form) => ('const' in form ? JSON.stringify(form.const) : (form.type ?? 'anything'));

/** Pairs each entry of the old object with that of the new one. */
function eachKept(before = {}, after = {}, placeOf, compare) {
  return Object.entries(before).flatMap(([key, old]) =>
    Object.hasOwn(after, key) ? compare(old, after[key], placeOf(key)) : `${placeOf(key)} is gone`,
  );
}

class Comparison {
  /** The pairs of schemas that are being compared, since a schema may refer to itself. */
  open = [];

  constructor(before, after) {
    this.before = before;
    this.after = after;
  }

  ofApi() {
    const [routes, newRoutes] = [this.before, this.after].map(({ paths }) =>
      Object.fromEntries(
        Object.entries(paths).flatMap(([path, operations]) =>
          Object.entries(operations).map(([method, operation]) => [`${method.toUpperCase()} ${path}`, operation]),
        ),
      ),
    );
    return [
      ...eachKept(routes, newRoutes, String, (old, now, route) => this.ofRoute(old, now, route)),
      ...eachKept(
        this.before.webhooks,
        this.after.webhooks,
        (type) => `the event ${type}`,
        (old, now, event) => this.ofContent(old.post.requestBody, now.post.requestBody, event, 'output'),
      ),
    ];
  }

  ofRoute(old, now, route) {
    const [schemes, newSchemes] = [old, now].map(({ security }) =>
      security?.length ? security.flatMap(Object.keys) : ['nothing'],
    );
    const lost = newSchemes.includes('nothing') ? [] : schemes.filter((scheme) => !newSchemes.includes(scheme));
    const [parameters, newParameters] = [parametersOf(old, this.before), parametersOf(now, this.after)];
    return [
      ...lost.map((scheme) => `${route} no longer takes ${scheme} for credentials`),
      ...this.ofSchemas(parameters, newParameters, `${route}: parameters`, 'input'),
      ...(now.requestBody?.required && !old.requestBody?.required ? [`${route} newly requires a body`] : []),
      ...this.ofContent(old.requestBody, now.requestBody, `${route}: body`, 'input'),
      ...eachKept(
        old.responses,
        now.responses,
        (status) => `${route}: answer ${status}`,
        (answer, newAnswer, place) => this.ofContent(answer, newAnswer, place, 'output'),
      ),
    ];
  }

  ofContent(old, now, place, direction) {
    return eachKept(
      old?.content,
      now?.content,
      (type) => (type === 'application/json' ? place : `${place} as ${type}`),
      (one, other, at) => this.ofSchemas(one.schema ?? {}, other.schema ?? {}, at, direction),
    );
  }

  ofSchemas(old, now, place, direction) {
    if (this.open.some(([one, other]) => one === old && other === now)) return [];
    this.open.push([old, now]);
    const [forms, newForms] = [formsOf(old, this.before), formsOf(now, this.after)];
    const isInput = direction === 'input';
    const breaks = forms.flatMap((form) => {
      const heirs = newForms.filter(
        (one) => (covers(one, form) || (!isInput && covers(form, one))) && admits(one, form, isInput),
      );
      // An answer that is no longer null surprises nobody.
      if (heirs.length === 0)
        return !isInput && form.type === 'null' ? [] : `${place} can no longer be ${nameOf(form)}`;
      // Of several objects in a union, the one that differs least is taken to be the same one.
      return heirs.map((heir) => this.ofForms(form, heir, place, direction)).sort((a, b) => a.length - b.length)[0];
    });
    this.open.pop();
    const strange = isInput ? [] : newForms.filter((one) => !forms.some((form) => covers(form, one)));
    return [...breaks, ...strange.map((one) => `${place} can now be ${nameOf(one)}`)];
  }

  ofForms(old, now, place, direction) {
    const [required, newRequired] = [old.required ?? [], now.required ?? []];
    const inner = (one, other, at) => (one && other ? this.ofSchemas(one, other, at, direction) : []);
    const [values, newValues] = [old, now].map(({ additionalProperties: one }) => typeof one === 'object' && one);
    const shared = [
      ...eachKept(old.properties, now.properties, (field) => `${place}.${field}`, inner),
      ...inner(old.items, now.items, `${place}[]`),
      ...inner(values, newValues, `${place}.*`),
    ];
    if (direction === 'output') {
      const unsure = required.filter((field) => !newRequired.includes(field) && now.properties?.[field]);
      return [...shared, ...unsure.map((field) => `${place}.${field} can now be missing`)];
    }
    const tighter = [
      ...UPPER_BOUNDS.filter((bound) => now[bound] < (old[bound] ?? Infinity)),
      ...LOWER_BOUNDS.filter((bound) => now[bound] > (old[bound] ?? -Infinity)),
    ];
    return [
      ...shared,
      ...newRequired.filter((field) => !required.includes(field)).map((field) => `${place}.${field} is newly required`),
      ...tighter.map((bound) => `${place} has a tighter ${bound}`),
    ];
  }
}

/** Whether the new form has room for the old one's values. An answer that was any text may become one of a few. */
function admits(now, old, isInput) {
  if (!('const' in now)) return true;
  return 'const' in old ? now.const === old.const : !isInput;
}

/** An operation's parameters, as the schema of one object. */
function parametersOf({ parameters = [] }, document) {
  const all = parameters.map((one) => resolved(one, document)).map((one) => ({ ...one, key: `${one.in}.${one.name}` }));
  return {
    type: 'object',
    properties: Object.fromEntries(all.map(({ key, schema }) => [key, schema])),
    required: all.filter(({ required }) => required).map(({ key }) => key),
  };
}
