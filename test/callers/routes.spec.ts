import 'reflect-metadata';
import { Controller, Get } from '@nestjs/common';
import { AppModule } from '../../dist/app.module.js';
import { Config } from '../../dist/platform/config/config.js';
import { routeTable } from '../../dist/platform/http/route-table.js';

const root = await AppModule.on({ config: new Config({}) });

test('a route that does not declare who may call it is found, however deep its module lies', () => {
  class Forgetful {
    list() {}
  }
  Controller('forgetful')(Forgetful);
  Get()(Forgetful.prototype, 'list', Object.getOwnPropertyDescriptor(Forgetful.prototype, 'list'));
  const inner = { module: class {}, imports: [{ module: class {}, controllers: [Forgetful] }] };
  expect(() => routeTable({ ...root, imports: [...root.imports, inner] })).toThrow('Forgetful.list must declare');
});
