import { Controller, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import { rotationRequest, type RotationRequest } from '../../auth/keys.dto.js';
import { Call, idOf, type RouteCall } from '../../platform/http/call.js';
import { fields } from '../../platform/http/fields.js';
import { pageFields, pageOf, type Page, type PageRequest } from '../../platform/http/paging.js';
import { Route } from '../../platform/http/route.js';
import * as dto from './endpoints.dto.js';
import { Endpoints } from './endpoints.js';

export const EndpointId = (): ParameterDecorator => Param('id', idOf('webhook endpoint'));

@Controller('api/admin/webhook-endpoints')
export class EndpointsController {
  constructor(private readonly endpoints: Endpoints) {}

  @Post()
  @Route({
    access: 'admin',
    summary: 'Add a webhook endpoint',
    description: 'It gets the events that happen from now on.',
    body: dto.endpointRequest,
    answer: dto.endpointWithSecret,
    status: 201,
  })
  create(@Call() { input }: RouteCall<dto.EndpointRequest>): Promise<dto.EndpointWithSecret> {
    return this.endpoints.create(input);
  }

  @Get()
  @Route({
    access: 'admin',
    summary: 'List the webhook endpoints',
    query: fields(pageFields),
    answer: pageOf(dto.endpointAnswer),
  })
  list(@Call() { input }: RouteCall<PageRequest>): Promise<Page<dto.EndpointAnswer>> {
    return this.endpoints.list(input);
  }

  @Get(':id')
  @Route({ access: 'admin', summary: 'Read a webhook endpoint', answer: dto.endpointAnswer })
  async find(@EndpointId() id: string): Promise<dto.EndpointAnswer> {
    return dto.presentEndpoint(await this.endpoints.find(id));
  }

  @Patch(':id')
  @Route({
    access: 'admin',
    summary: 'Edit, disable or enable an endpoint',
    body: dto.endpointChange,
    answer: dto.endpointAnswer,
  })
  change(@EndpointId() id: string, @Call() { input }: RouteCall<dto.EndpointChange>): Promise<dto.EndpointAnswer> {
    return this.endpoints.change(id, input);
  }

  @Delete(':id')
  @Route({ access: 'admin', summary: 'Delete an endpoint and its deliveries', answer: dto.endpointAnswer })
  remove(@EndpointId() id: string): Promise<dto.EndpointAnswer> {
    return this.endpoints.remove(id);
  }

  @Post(':id/rotate')
  @Route({
    access: 'admin',
    summary: "Replace an endpoint's secret, with an overlap",
    description: 'During the overlap, each delivery is signed with both secrets.',
    body: rotationRequest,
    answer: dto.endpointWithSecret,
  })
  rotate(@EndpointId() id: string, @Call() { input }: RouteCall<RotationRequest>): Promise<dto.EndpointWithSecret> {
    return this.endpoints.rotate(id, input.overlapSeconds);
  }
}
