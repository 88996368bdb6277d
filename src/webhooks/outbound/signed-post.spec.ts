import { guardedLookup } from './signed-post.js';

function resolve(policy, options) {
  return new Promise((done) =>
    guardedLookup('hooks.example.com', policy)('localhost', options, (...result) => done(result)),
  );
}

test('a socket is given only the addresses that the policy allows, whatever name led to them', async () => {
  const [error] = await resolve({ isSandbox: false, privateHosts: [] }, { all: true });
  expect(error.message).toMatch(/leads to the loopback address/);
  const listed = { isSandbox: false, privateHosts: ['127.0.0.1'] };
  expect(await resolve(listed, { all: true })).toMatchObject([null, [{ address: '127.0.0.1' }]]);
  expect(await resolve(listed, {})).toEqual([null, '127.0.0.1', 4]);
});
