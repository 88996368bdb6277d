import { join } from 'node:path';
import { describeInChromium } from '../support/chromium.js';
import { CliProcess, ROOT } from '../support/process.js';

describeInChromium('the example product', (newPage) => {
  let example;
  afterAll(() => example?.stop());

  test('goes from a first call to the paywall, a deposit and a plan', async () => {
    example = new CliProcess([], { script: join(ROOT, 'examples/talk/start.js') });
    const [, url] = await example.printed(/Talk is at (\S+),/);
    const page = await newPage();
    const [problems, requests] = [[], []];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (request) => request.method() !== 'OPTIONS' && requests.push(new URL(request.url()).pathname));
    const press = (name) => page.getByRole('button', { name }).first().click();
    const see = (text) => page.getByText(text).first().waitFor();
    const shoot = (name) =>
      process.env.SCREENSHOTS &&
      page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });

    await page.goto(url);
    await see('0 of 30');
    await see('Early Adopter');
    expect(
      ['/api/token', '/api/billing/plans', '/api/billing/credits'].map(
        (path) => requests.filter((one) => one === path).length,
      ),
    ).toEqual([1, 1, 1]);

    await press('Call for 12 minutes');
    await see('12 of 30');
    await press('Call for 12 minutes');
    await see('Running low');
    await see('you need credits');
    await shoot('paywall');

    await press('Add $10');
    await press('Pay $10.00');
    await see('Credits: $10.00');
    await press('Call for 3 minutes');
    await see('Almost used up');
    await press('Call for 12 minutes');
    await see('Used up');
    await see('Credits: $9.64');
    await see('usage.threshold_reached');

    await press('Choose Early Adopter');
    await page
      .getByRole('button', { name: /Pay|trial/i })
      .first()
      .click();
    await see('Subscription: trialing');
    await press('Record');
    await see('will be recorded');

    page.once('dialog', (dialog) => dialog.accept());
    await press('Choose Team');
    await see('of 5,000');
    await shoot('team');
    expect(problems).toEqual([]);
  }, 180_000);
});
