import {
  createTheme,
  darken,
  lighten,
  luminance,
  type CSSVariablesResolver,
  type MantineColorsTuple,
  type MantineThemeOverride,
} from '@mantine/core';

const DEFAULT_ACCENT = '#4353d9';
/** Above the 4.5 of WCAG AA, so that the colour also reads on the page's grey and on its own tint. */
const CONTRAST_WITH_WHITE = 5.5;

/** Shade 6 is the colour itself, made as much darker as white text on it needs. */
function shadesOf(color: string): MantineColorsTuple {
  let base = color;
  while (1.05 / (luminance(base) + 0.05) < CONTRAST_WITH_WHITE) base = darken(base, 0.05);
  const [tint, shade] = [(by: number) => lighten(base, by), (by: number) => darken(base, by)];
  // prettier-ignore
  return [tint(0.94), tint(0.88), tint(0.76), tint(0.66), tint(0.56), tint(0.3), base, shade(0.12), shade(0.24), shade(0.36)];
}

export function themeWith(accent = DEFAULT_ACCENT): MantineThemeOverride {
  return createTheme({
    primaryColor: 'accent',
    primaryShade: 6,
    colors: {
      accent: shadesOf(accent),
      red: shadesOf('#c92a2a'),
      green: shadesOf('#1a7f45'),
      yellow: shadesOf('#b36200'),
      blue: shadesOf('#1864ab'),
      // prettier-ignore
      dark: ['#e6e8ec', '#c5c9d2', '#a3a9b6', '#858c9b', '#3a3f4b', '#2e323c', '#252932', '#1c1f26', '#14161b', '#0e1014'],
    },
    black: '#1a1f2b',
    defaultRadius: 'md',
    cursorType: 'pointer',
    respectReducedMotion: true,
    headings: {
      fontWeight: '600',
      sizes: { h1: { fontSize: '1.625rem' }, h2: { fontSize: '1.0625rem' }, h3: { fontSize: '0.9375rem' } },
    },
    components: {
      Badge: { defaultProps: { variant: 'light', radius: 'sm', tt: 'none', fw: 600, fz: 'xs', lts: 0 } },
      Modal: { defaultProps: { centered: true, padding: 'lg', closeButtonProps: { 'aria-label': 'Close' } } },
    },
  });
}

export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    '--page-background': '#f6f7f9',
    '--hairline': '#e3e6eb',
    '--mantine-color-dimmed': '#5a6272',
    '--mantine-color-placeholder': '#6b7280',
  },
  dark: {
    '--page-background': 'var(--mantine-color-dark-8)',
    '--hairline': 'var(--mantine-color-dark-5)',
    '--mantine-color-error': 'var(--mantine-color-red-4)',
  },
});
