import { Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { Call, idOf, type RouteCall } from '../platform/http/call.js';
import { fields } from '../platform/http/fields.js';
import { pageFields, pageOf, type Page, type PageRequest } from '../platform/http/paging.js';
import { Route } from '../platform/http/route.js';
import { KeyIssuer } from './key-issuer.js';
import { issuedKeyAnswer, keyAnswer, keyRequest, rotationRequest } from './keys.dto.js';
import type { IssuedKeyAnswer, KeyAnswer, KeyRequest, RotationRequest } from './keys.dto.js';

@Controller('api/admin/keys')
export class KeysController {
  constructor(private readonly keys: KeyIssuer) {}

  @Post()
  @Route({
    access: 'admin',
    summary: 'Issue an API key',
    body: keyRequest,
    answer: issuedKeyAnswer,
    status: 201,
    errors: ['conflict'],
  })
  issue(@Call() { input }: RouteCall<KeyRequest>): Promise<IssuedKeyAnswer> {
    return this.keys.issue(input);
  }

  @Get()
  @Route({ access: 'admin', summary: 'List the API keys', query: fields(pageFields), answer: pageOf(keyAnswer) })
  list(@Call() { input }: RouteCall<PageRequest>): Promise<Page<KeyAnswer>> {
    return this.keys.list(input);
  }

  @Post(':id/rotate')
  @Route({
    access: 'admin',
    summary: 'Replace a key, with an overlap',
    description: 'The new key has the same rights and an id of its own.',
    body: rotationRequest,
    answer: issuedKeyAnswer,
    status: 201,
    errors: ['conflict'],
  })
  rotate(
    @Param('id', idOf('key')) id: string,
    @Call() { input }: RouteCall<RotationRequest>,
  ): Promise<IssuedKeyAnswer> {
    return this.keys.rotate(id, input.overlapSeconds);
  }

  @Delete(':id')
  @Route({
    access: 'admin',
    summary: 'Revoke a key',
    description: 'It stops working at once here, and within five seconds on every replica.',
    answer: keyAnswer,
  })
  revoke(@Param('id', idOf('key')) id: string): Promise<KeyAnswer> {
    return this.keys.revoke(id);
  }
}
