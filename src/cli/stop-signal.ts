const LONGEST_STOP_MS = 25_000;
const PARENT_CHECK_MS = 200;

/**
 * Resolves when the process is asked to stop. A second signal changes nothing, because npm passes on the Ctrl-C that
 * the terminal has already sent. A stop that hangs is cut short instead.
 */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      setTimeout(() => process.exit(1), LONGEST_STOP_MS).unref();
      resolve();
    };
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
    // npm gives a signal to the shell that it runs a script in, and some shells die of it without passing it on.
    if (process.env.npm_package_name !== 'billing-hub') return;
    const parent = process.ppid;
    setInterval(() => process.ppid !== parent && stop(), PARENT_CHECK_MS).unref();
  });
}
