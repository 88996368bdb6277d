import { classifyAddress, connectionFault, urlFault } from './address-guard.js';

const production = { isSandbox: false, privateHosts: [] };
const sandbox = { isSandbox: true, privateHosts: [] };

test.each(
  Object.entries({
    public: '93.184.216.34 172.32.0.1 100.128.0.1 2606:2800:220:1::1 ::ffff:93.184.216.34',
    loopback: '127.0.0.1 127.255.0.9 ::1 ::ffff:127.0.0.1 ::ffff:7f00:1',
    private: `10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 169.254.169.254 100.64.0.1 0.0.0.0 0.1.2.3 224.0.0.1
      255.255.255.255 198.18.0.1 240.0.0.1 :: fe80::1 fc00::1 fd00:ec2::254 fec0::1 ff02::1 ::ffff:10.0.0.1 ::a00:1
      64:ff9b::a00:1 2002:a00:1::1 2001::1`,
  }).flatMap(([kind, addresses]) => addresses.split(/\s+/).map((address) => [address, kind])),
)('%s is %s', (address, kind) => {
  expect(classifyAddress(address)).toBe(kind);
});

test.each([
  'https://127.0.0.1/',
  'https://2130706433/',
  'https://0x7f.1/',
  'https://[::1]/',
  'https://[::ffff:169.254.169.254]/',
  'https://localhost:8443/',
  'https://LOCALHOST./',
  'https://app.localhost/',
  'https://example.com@10.0.0.1/',
])('outside the sandbox, %s is refused without being resolved', (url) => {
  expect(urlFault(new URL(url), production)).toMatch(/which WEBHOOK_PRIVATE_HOSTS does not list/);
});

test('outside the sandbox, only a listed host may use plain HTTP', () => {
  expect(urlFault(new URL('https://example.com/hook'), production)).toBeUndefined();
  expect(urlFault(new URL('http://example.com/hook'), production)).toMatch(/must use https/);
  const policy = { ...production, privateHosts: ['talk.internal'] };
  expect(urlFault(new URL('http://Talk.Internal:3000/hook'), policy)).toBeUndefined();
  expect(urlFault(new URL('http://evil.talk.internal/hook'), policy)).toMatch(/must use https/);
});

test('the sandbox allows loopback, and no other private address', () => {
  expect(urlFault(new URL('http://localhost:3000/'), sandbox)).toBeUndefined();
  expect(urlFault(new URL('http://169.254.169.254/'), sandbox)).toMatch(/private address/);
  expect(connectionFault('example.com', '192.168.0.1', sandbox)).toMatch(/private address/);
});

test('a public name that resolves inwards is refused, unless the name or the address is listed', () => {
  const allows = (entry, address) =>
    !connectionFault('hooks.example.com', address, { ...production, privateHosts: [entry] });
  expect(allows('other.example.com', '10.1.2.3')).toBe(false);
  expect(allows('hooks.example.com', '10.1.2.3')).toBe(true);
  expect(allows('10.1.2.3', '::ffff:10.1.2.3')).toBe(true);
  expect([allows('10.1.0.0/16', '10.1.2.3'), allows('10.1.0.0/16', '10.2.0.1')]).toEqual([true, false]);
  expect([allows('fd00::/8', 'fd12::1'), allows('fd00::/8', '10.1.2.3')]).toEqual([true, false]);
});
