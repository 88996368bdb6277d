import { Button, type ButtonProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { urlOf } from './place.js';
import { useCatalog } from './scope.js';
import { recall, remember } from './session.js';

/** Without the catalog's `signInUrl`, the best way in is through the product. */
export function SignInButton({ children = 'Sign in', ...button }: ButtonProps): ReactNode {
  const { brand } = useCatalog();
  const productUrl = recall('returnUrl') ?? brand.url;
  if (!brand.signInUrl) {
    return (
      productUrl && (
        <Button component="a" href={productUrl} {...button}>
          Go to {new URL(productUrl).host}
        </Button>
      )
    );
  }
  const url = new URL(brand.signInUrl);
  url.searchParams.set('returnUrl', urlOf());
  // A product that answers with a token's `url` cannot say where on the page the visitor was.
  return (
    <Button component="a" href={url.href} onClick={() => remember('wanted', urlOf())} {...button}>
      {children}
    </Button>
  );
}
