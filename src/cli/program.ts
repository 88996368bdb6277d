import { Command, CommanderError } from 'commander';
import { Refusal, SetupError } from '../platform/errors.js';
import { withoutSecrets } from '../platform/logger.js';
import { hubVersion } from '../platform/package-files.js';
import { addBackupCommands } from './backup.command.js';
import { addCatalogCommands } from './catalog.command.js';
import { addExportCommand } from './export.command.js';
import { addImportCommand } from './import.command.js';
import { addKeyCommands } from './keys.command.js';
import { addListenCommand } from './listen.command.js';
import { addServeCommands } from './serve.command.js';
import { addStripeCommands } from './stripe.command.js';
import { addVerifyCommand } from './verify.command.js';

export function createProgram(): Command {
  const program = new Command('billing-hub')
    .description('Plans, metered usage and prepaid credits. Settings come from the environment or .env.')
    .version(hubVersion())
    .showHelpAfterError('Add --help for the usage.')
    .exitOverride();
  for (const add of [
    addServeCommands,
    addVerifyCommand,
    addExportCommand,
    addCatalogCommands,
    addStripeCommands,
    addKeyCommands,
    addImportCommand,
    addListenCommand,
    addBackupCommands,
  ])
    add(program);
  return program;
}

/** Gives the exit status. */
export async function runProgram(argv: string[]): Promise<number> {
  try {
    await createProgram().parseAsync(argv);
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    const isExpected = error instanceof SetupError || error instanceof Refusal;
    console.error(withoutSecrets(isExpected ? error.message : String((error as Error).stack ?? error)));
    return 1;
  }
}
