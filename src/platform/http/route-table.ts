import { RequestMethod, type INestApplicationContext } from '@nestjs/common';
import { MetadataScanner, ModulesContainer } from '@nestjs/core';
import { specOf, type RouteSpec } from './route.js';

export interface DeclaredRoute {
  method: string;
  /** With parameters written as `:id`. */
  path: string;
  controller: { name: string; prototype: object };
  handlerName: string;
  spec: RouteSpec;
}

/** Every route of the app's controllers. It throws if one has not declared who may call it. */
export function routeTable(app: INestApplicationContext): DeclaredRoute[] {
  const controllers = [...app.get(ModulesContainer).values()].flatMap((module) => [...module.controllers.keys()]);
  return controllers.flatMap((controller) => routesOf(controller as DeclaredRoute['controller']));
}

export function routesOf(controller: DeclaredRoute['controller']): DeclaredRoute[] {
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
