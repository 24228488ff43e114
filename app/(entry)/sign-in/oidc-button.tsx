'use client';

import { signIn } from 'next-auth/react';
import { type ReactNode, useCallback, useEffect } from 'react';
import { Button } from '@/components/ui/button';

interface Props {
  name: string;
  publicUrl: string;
  destination: string;
  startNow: boolean;
}

export function OidcButton({ name, publicUrl, destination, startNow }: Props): ReactNode {
  const start = useCallback(() => {
    // The provider sends people back to the public URL, so the cookies for this round trip must be set there.
    if (window.location.origin === publicUrl)
      void signIn('oidc', { callbackUrl: `/sign-in?next=${destination}` });
    else window.location.assign(new URL(`/sign-in?sso&next=${destination}`, publicUrl));
  }, [publicUrl, destination]);

  useEffect(() => {
    if (startNow && window.location.origin === publicUrl) start();
  }, [startNow, publicUrl, start]);

  return <Button onClick={start}>Continue with {name}</Button>;
}
