#!/usr/bin/env node
import { runProgram } from './cli/program.js';
import { keepHeapSmall } from './platform/heap.js';

keepHeapSmall();

// A library may keep a connection open to a server that has gone, so the process does not wait to run dry.
const status = await runProgram(process.argv);
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
process.exit(status);
