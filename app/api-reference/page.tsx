import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { Badge, type Tone } from '@/components/ui/badge';
import { PageHeader } from '@/components/ui/page-header';
import { openApiDocument } from './openapi-document';
import { fieldsOf, type Schema, SchemaFields, typeOf } from './schema-fields';

export const metadata: Metadata = { title: 'API reference' };

interface Body {
  description?: string;
  content?: Partial<Record<string, { schema: Schema }>>;
}

interface Route {
  tags: [string];
  summary: string;
  description?: string;
  parameters?: { name: string; in: string; required?: boolean; description?: string; schema: Schema }[];
  requestBody?: Body;
  responses: Record<string, Body>;
}

const METHOD_TONES: Record<string, Tone> = { post: 'success', patch: 'warning', delete: 'danger' };

/** Rendered here from the OpenAPI document, so it needs nothing from outside. */
export default function ApiReferencePage(): ReactNode {
  const { paths, components } = openApiDocument() as unknown as {
    paths: Record<string, Record<string, Route>>;
    components: { schemas: Record<string, Schema> };
  };
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, route]) => ({ path, method, ...route })),
  );
  const tags = [...new Set(routes.map(({ tags: [tag] }) => tag))];
  const intro = (
    <>
      Send a key as <code>Authorization: Bearer KEY</code>. It needs the scope <code>admin</code>, or{' '}
      <code>self</code> for <code>/v1/users/keys</code>. Tools can read all of this from{' '}
      <a href="/api/v1/openapi.json" className="link">
        openapi.json
      </a>
      .
    </>
  );
  return (
    <main className="mx-auto max-w-4xl px-4 py-8 sm:px-8">
      <PageHeader back={{ href: '/', label: 'Keyward' }} title="API reference" description={intro} />
      {tags.map((tag) => (
        <Section key={tag} title={tag}>
          {routes
            .filter((route) => route.tags[0] === tag)
            .map((route) => (
              <RouteEntry key={route.method + route.path} {...route} />
            ))}
        </Section>
      ))}
      <Section title="Objects">
        {Object.entries(components.schemas).map(([name, schema]) => (
          <Entry key={name} summary={<code className="font-medium">{name}</code>}>
            <div id={name}>
              <SchemaFields fields={fieldsOf(schema)} />
            </div>
          </Entry>
        ))}
      </Section>
    </main>
  );
}

function fileTypesOf(content: Body['content'] = {}): string {
  return Object.keys(content)
    .filter((type) => content[type]?.schema.format === 'binary')
    .join(', ');
}

function Section({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="mt-8">
      <h2 className="mb-2 text-base font-semibold">{title}</h2>
      <div className="divide-y rounded-xl border bg-surface shadow-xs">{children}</div>
    </section>
  );
}

function Entry({ summary, children }: { summary: ReactNode; children: ReactNode }): ReactNode {
  return (
    <details>
      <summary className="flex list-none flex-wrap items-center gap-x-3 gap-y-1 rounded-xl px-4 py-2.5 hover:bg-subtle/50">
        {summary}
      </summary>
      <div className="grid grid-cols-1 gap-2 px-4 pb-4">{children}</div>
    </details>
  );
}

function RouteEntry({
  method,
  path,
  summary,
  description,
  parameters = [],
  requestBody,
  responses,
}: Route & { method: string; path: string }): ReactNode {
  const given = parameters.map(({ name, required = false, schema, ...parameter }) => ({
    name,
    required,
    schema: { ...schema, description: `In the ${parameter.in}. ${parameter.description ?? ''}` },
  }));
  const fields = [...given, ...fieldsOf(requestBody?.content?.['application/json']?.schema ?? {})];
  const upload = fileTypesOf(requestBody?.content);
  const heading = (
    <>
      <span className="w-16">
        <Badge tone={METHOD_TONES[method]}>{method.toUpperCase()}</Badge>
      </span>
      <code className="text-[13px] font-medium wrap-anywhere">{path}</code>
      <span className="text-muted">{summary}</span>
    </>
  );
  return (
    <Entry summary={heading}>
      {description && <p className="text-muted">{description}</p>}
      {upload && <p className="text-muted">The request’s body is a file: {upload}.</p>}
      {fields.length > 0 && <h3 className="mt-2 font-semibold">Request</h3>}
      <SchemaFields fields={fields} markRequired />
      {Object.entries(responses).map(([status, response]) => (
        <ResponseEntry key={status} status={status} {...response} />
      ))}
    </Entry>
  );
}

function ResponseEntry({ status, description, content }: Body & { status: string }): ReactNode {
  const schema = content?.['application/json']?.schema;
  const download = fileTypesOf(content);
  const named = schema && (schema.$ref ?? schema.items?.$ref) && typeOf(schema);
  return (
    <div>
      <h3 className="mt-2 font-semibold">
        {status === 'default' ? 'Otherwise' : `Response ${status}`}{' '}
        <span className="font-normal text-muted">
          {description} {download && `A file: ${download}.`}
          {named && (
            <a href={`#${named.replace('[]', '')}`} className="link">
              {named}
            </a>
          )}
        </span>
      </h3>
      <SchemaFields fields={fieldsOf(schema ?? {})} />
    </div>
  );
}
