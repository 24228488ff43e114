'use client';

import { createContext, type ReactNode, use, useEffect, useState } from 'react';
import type { listRouteScopes } from '@/core/resources/apis/list-route-scopes';
import type { createKey } from '@/core/resources/keys/create-key';
import type { IssuedKeyView, KeyView } from '@/core/resources/keys/helpers/key-view';
import type { lookUpKey } from '@/core/resources/keys/look-up-key';
import type { revokeKey } from '@/core/resources/keys/revoke-key';
import type { rotateKey } from '@/core/resources/keys/rotate-key';
import type { updateKey } from '@/core/resources/keys/update-key';
import type { PortalOwner } from '@/core/resources/portal/list-portal-owners';
import type { listRoles } from '@/core/resources/roles/list-roles';
import type { getLifetimeCap } from '@/core/resources/tenants/get-lifetime-cap';
import { type ActionOf, call } from '../forms/action';
import { DialogHost, useDialogs } from '../ui/dialog-host';
import { ShownOnceDialog } from './shown-once-dialog';

/** How the dashboard and the portal differ, for the key components that they share. */
export type KeyArea = {
  /** The list of keys. A key's own page is beneath it. */
  path: string;
  publicUrl: string;
  gatewayUrl: string;
  actions: {
    create: ActionOf<typeof createKey>;
    update: ActionOf<typeof updateKey>;
    rotate: ActionOf<typeof rotateKey>;
    revoke: ActionOf<typeof revokeKey>;
    lookUp: ActionOf<typeof lookUpKey>;
    getLifetimeCap: ActionOf<typeof getLifetimeCap>;
    listRouteScopes: ActionOf<typeof listRouteScopes>;
  };
} & ({ as: 'admin'; listRoles: ActionOf<typeof listRoles> } | { as: 'owner'; portalOwners: PortalOwner[] });

export interface ScopeChoices {
  offered: string[];
  /** Whether scopes beyond those can be typed. */
  open: boolean;
  /** For an owner, what their plan offers. Of the routes’ scopes, they can choose those that it includes. */
  within?: string[];
}

export const ADMIN_SCOPES: ScopeChoices = { offered: ['read', 'write', 'verify', 'admin'], open: true };

const Context = createContext<KeyArea | null>(null);

export function KeyAreaProvider({ area, children }: { area: KeyArea; children: ReactNode }): ReactNode {
  return (
    <Context value={area}>
      <DialogHost>{children}</DialogHost>
    </Context>
  );
}

export function useKeyArea(): KeyArea {
  const area = use(Context);
  if (!area) throw new Error('Key components need a <KeyAreaProvider> above them.');
  return area;
}

/** The plaintext is held by that dialog alone, in memory, and is gone when it closes. */
export function useShowOnce(): (key: IssuedKeyView) => void {
  const { publicUrl } = useKeyArea();
  const show = useDialogs();
  return (key) => show((close) => <ShownOnceDialog issued={key} publicUrl={publicUrl} onClose={close} />);
}

/** The tenant's maximum key lifetime in days. Pass undefined for the caller's own tenant, or null for no tenant. */
export function useLifetimeCap(tenantId: string | null | undefined): number | null {
  const { getLifetimeCap } = useKeyArea().actions;
  const [cap, setCap] = useState<{ tenantId: typeof tenantId; days: number | null }>();
  useEffect(() => {
    if (tenantId === null || (cap && cap.tenantId === tenantId)) return;
    void call(getLifetimeCap, { tenant_id: tenantId }).then(({ value = null }) =>
      setCap({ tenantId, days: value }),
    );
  }, [getLifetimeCap, tenantId, cap]);
  return cap && cap.tenantId === tenantId ? cap.days : null;
}

/** An owner chooses from their plan, and may keep what a key already has. */
export function scopeChoices(area: KeyArea, groupId: string | null, current: string[] = []): ScopeChoices {
  if (area.as === 'admin') return ADMIN_SCOPES;
  const onOffer =
    area.portalOwners.find((portalOwner) => portalOwner.group_id === groupId)?.scopes_on_offer ?? [];
  return {
    offered: [...new Set([...onOffer, ...current])],
    open: onOffer.some((scope) => scope.endsWith('*')),
    within: onOffer,
  };
}

export function mayManage(area: KeyArea, key: KeyView): boolean {
  return (
    area.as === 'admin' ||
    area.portalOwners.some(({ group_id, role }) => group_id === key.group_id && role !== 'member')
  );
}
