import '@mantine/core/styles.css';
import './base.css';
import { Container, MantineProvider } from '@mantine/core';
import { QueryClientProvider } from '@tanstack/react-query';
import { Component, StrictMode, useMemo, type ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { queryClient } from './queries.js';
import { ErrorState } from './states.js';
import { cssVariables, themeWith } from './theme.js';

const nonce = document.querySelector<HTMLMetaElement>('meta[property=csp-nonce]')?.nonce ?? '';
// The scroll lock behind a dialog looks for the nonce under this name.
Object.assign(window, { __webpack_nonce__: nonce });

export function mount(page: ReactNode): void {
  createRoot(document.getElementById('root') as HTMLElement).render(
    <StrictMode>
      <QueryClientProvider client={queryClient}>{page}</QueryClientProvider>
    </StrictMode>,
  );
}

/** Light or dark, as the system prefers. */
export function Theme({ accent, children }: { accent?: string; children: ReactNode }): ReactNode {
  const theme = useMemo(() => themeWith(accent), [accent]);
  return (
    <MantineProvider
      theme={theme}
      defaultColorScheme="auto"
      cssVariablesResolver={cssVariables}
      getStyleNonce={() => nonce}
    >
      <LastResort>{children}</LastResort>
    </MantineProvider>
  );
}

/** Also for a script that is gone, because the hub was upgraded while the page was open. */
class LastResort extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): object {
    return { error };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    return (
      <Container component="main" size="xs" py="xl">
        <ErrorState error={this.state.error} onRetry={() => location.reload()} />
      </Container>
    );
  }
}
