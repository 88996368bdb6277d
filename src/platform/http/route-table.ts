import { RequestMethod, type DynamicModule } from '@nestjs/common';
import { MetadataScanner } from '@nestjs/core';
import { specOf, type RouteSpec } from './route.js';

export interface DeclaredRoute {
  method: string;
  /** With parameters written as `:id`. */
  path: string;
  controller: { name: string; prototype: object };
  handlerName: string;
  spec: RouteSpec;
}

/** Every route under a module, read from the classes alone. It throws if one has not declared who may call it. */
export function routeTable(root: DynamicModule): DeclaredRoute[] {
  const modules = new Set<object>([root]);
  const controllers = new Set<DeclaredRoute['controller']>();
  for (const module of modules) {
    const listed = (part: 'imports' | 'controllers'): object[] =>
      (Reflect.getMetadata(part, module) ?? Reflect.get(module, part) ?? []) as object[];
    for (const inner of listed('imports')) modules.add(inner);
    if ('module' in module) modules.add(module.module as object);
    for (const controller of listed('controllers')) controllers.add(controller as DeclaredRoute['controller']);
  }
  return [...controllers].flatMap(routesOf);
}

function routesOf(controller: DeclaredRoute['controller']): DeclaredRoute[] {
  return new MetadataScanner().getAllMethodNames(controller.prototype).flatMap((handlerName) => {
    const handler = Reflect.get(controller.prototype, handlerName) as object;
    const method = RequestMethod[Reflect.getMetadata('method', handler) as RequestMethod];
    if (method === undefined) return [];
    const spec = specOf(handler);
    if (!spec) throw new Error(`${controller.name}.${handlerName} must declare who may call it, with @Route`);
    const parts = [controller, handler].flatMap((owner) => String(Reflect.getMetadata('path', owner)).split('/'));
    return [{ method, path: `/${parts.filter(Boolean).join('/')}`, controller, handlerName, spec }];
  });
}
