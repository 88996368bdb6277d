import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { isUuid } from '../http/fields.js';
import { AuditLog } from './audit-log.js';

/** `@Route` puts it around every route of the operators. */
@Injectable()
export class AuditInterceptor implements NestInterceptor {
  constructor(private readonly log: AuditLog) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { method, routeOptions, url, params, body, call } = context.switchToHttp().getRequest<FastifyRequest>();
    const caller = call?.caller;
    if (method === 'GET' || method === 'HEAD' || !caller || !routeOptions.url?.startsWith('/api/'))
      return next.handle();
    const targetId = Object.values(params as Record<string, string>).find(isUuid);
    const isAccount = /^\/api\/admin\/(customers|orgs)\//.test(routeOptions.url);
    const operation = {
      actor: { kind: caller.kind === 'key' ? ('key' as const) : ('user' as const), id: caller.id, name: caller.name },
      action: `${method} ${url.split('?')[0]}`,
      targetId,
      accountId: call.subject?.accountId ?? (isAccount ? targetId : undefined),
      foundAccountId: () => call.affectedAccountId,
      input: body,
    };
    const status = Reflect.getMetadata('__httpCode__', context.getHandler()) as number;
    return from(this.log.record(operation, () => lastValueFrom<unknown>(next.handle()), status));
  }
}
