import type { Command } from 'commander';
import { lacksCatalogFile, readCatalogFile } from '../catalog/catalog-file.js';
import { stopSignal } from './stop-signal.js';
import { readConfig, withHub } from './with-hub.js';

export function addServeCommands(program: Command): void {
  program
    .command('serve')
    .description('serve the API, with the worker in the same process')
    .option('--no-worker', 'leave jobs to a separate "billing-hub worker"')
    .action(({ worker }: { worker: boolean }) => run({ serves: true, works: worker }));
  program
    .command('worker')
    .description('run jobs and due work, and serve only health checks and metrics')
    .action(() => run({ serves: false, works: true }));
}

async function run({ serves, works }: { serves: boolean; works: boolean }): Promise<void> {
  const config = readConfig();
  const file = readCatalogFile(config);
  const stopped = stopSignal();
  const { Catalogs } = await import('../catalog/catalogs.js');
  const { Admins } = await import('../accounts/directory/admins.js');
  const { FirstKeys } = await import('../auth/first-keys.js');
  const { Mailer } = await import('../mail/mailer.js');
  const { welcome } = await import('./welcome.js');
  await withHub(
    config,
    async (hub) => {
      const catalogs = hub.get(Catalogs);
      // A worker follows the servers' catalog, and must not undo it with a file of its own.
      // Nor may a start in the wrong folder put the built-in example in place of the real prices.
      const applies = catalogs.isEmpty || (serves && !lacksCatalogFile(config));
      if (applies) await catalogs.apply(file);
      const keyFiles = serves ? await hub.get(FirstKeys).ensure() : undefined;
      if (!hub.get(Mailer).isOn) hub.logger.warn('Customers get no mail, because SMTP_URL is not set');
      await hub.get(Admins).bootstrap();
      await (serves ? hub.listen() : hub.reachStripe());
      const port = serves ? undefined : await hub.listenAsWorker();
      if (works) hub.startWorker();
      if (keyFiles) console.log(welcome(hub, keyFiles, applies ? file.path : undefined));
      else hub.logger.info('The worker is running', { port });
      await stopped;
      hub.logger.info('Stopping');
    },
    'stdout',
  );
}
