import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { load, type RouteProps } from '@/app/_operations/load';
import { Chips } from '@/components/ui/badge';
import { Facts, Muted } from '@/components/ui/card';
import { Notice } from '@/components/ui/notice';
import { PageHeader } from '@/components/ui/page-header';
import { counted } from '@/core/base/input/words';
import { getApi } from '@/core/resources/apis/get-api';
import { getDocumentSummary } from '@/core/resources/apis/get-document-summary';
import { gatewayUrlOf, withoutRoutes } from '@/core/resources/apis/helpers/api-view';
import { sharedRuntime } from '@/core/runtime';
import { ApiActions } from '../api-actions';
import { METER_WORDS, REFUND_WORDS } from '../api-words';
import { loadTenants } from '../load-tenants';
import { RouteList } from './route-list';
import { StoredDocument } from './stored-document';

export const metadata: Metadata = { title: 'API' };

export default async function ApiPage({ params, searchParams }: RouteProps): Promise<ReactNode> {
  const api = await load(getApi, await params);
  const [tenants, document] = await Promise.all([
    loadTenants([api]),
    load(getDocumentSummary, { id: api.id }),
  ]);
  const onGateway = api.upstream_url !== null;
  return (
    <>
      <PageHeader
        back={{ href: '/dashboard/apis', label: 'APIs' }}
        title={api.slug}
        description={gatewayUrlOf(api, sharedRuntime().settings.gatewayUrl) ?? 'Not on the gateway'}
      >
        <ApiActions as="buttons" api={withoutRoutes(api)} tenants={tenants} />
      </PageHeader>
      <div className="mb-6 grid grid-cols-1 gap-4">
        {api.warnings?.map((warning) => (
          <Notice key={warning} tone="warning">
            {warning}
          </Notice>
        ))}
        <div className="panel p-5">
          <Facts
            facts={{
              Upstream: onGateway ? <code>{api.upstream_url}</code> : <Muted>None</Muted>,
              Serves: tenants.map(({ name }) => name).join(', ') || 'All tenants',
              'Key sources': <Chips values={api.key_sources} />,
              Meter: onGateway ? METER_WORDS[api.meter] : null,
              Reserve: onGateway && api.meter !== 'requests' ? counted(api.reserve, 'unit') : null,
              Refund: onGateway ? REFUND_WORDS[api.refund] : null,
              OpenAPI: document && <StoredDocument id={api.id} slug={api.slug} document={document} />,
            }}
          />
        </div>
      </div>
      {api.profile === 'meilisearch' ? (
        <Notice>
          This API has no routes, because the Meilisearch profile checks each key’s actions and indexes.
        </Notice>
      ) : (
        <RouteList api={api} query={await searchParams} />
      )}
    </>
  );
}
