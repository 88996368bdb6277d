#!/usr/bin/env node
import { runProgram } from './cli/program.js';
import { keepMemorySmall } from './platform/memory.js';

keepMemorySmall();

// A library may keep a connection open to a server that has gone, so the process does not wait to run dry.
void runProgram(process.argv).then(async (status) => {
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  process.exit(status);
});
