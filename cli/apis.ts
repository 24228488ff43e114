import { type Command, Option } from 'commander';
import { createApi } from '@/core/resources/apis/create-api';
import { deleteApi } from '@/core/resources/apis/delete-api';
import { getDocumentSummary } from '@/core/resources/apis/get-document-summary';
import { gatewayUrlOf } from '@/core/resources/apis/helpers/api-view';
import { listApis } from '@/core/resources/apis/list-apis';
import { updateApi } from '@/core/resources/apis/update-api';
import { addDocumentCommand } from './api-document';
import { addRouteCommands } from './api-routes';
import { addSettingFlags, type SettingFlags, toSettings, withRouteNumbers } from './api-settings';
import { findApi } from './find';
import { listAll, type Session, withSession } from './session';
import { table, withWarnings } from './table';

export function addApiCommands(program: Command): void {
  const apis = program.command('apis').description('manage the APIs that Keyward protects, and their routes');

  addSettingFlags(
    apis
      .command('create')
      .description('add an API; every server has it by the time this command exits')
      .requiredOption(
        '--slug <slug>',
        'the name that a key’s allowed APIs refer to, such as "billing" (required)',
      ),
  ).action((flags: SettingFlags & { slug: string }, command: Command) =>
    withSession(command, async (session) => {
      const settings = await toSettings(session, flags);
      const api = await session.run(createApi, { slug: flags.slug, ...settings }).catch(withRouteNumbers);
      const place = api.upstream_url
        ? ` It is at ${api.host ?? ''}${api.mount_path ?? '/'} on the gateway.`
        : '';
      session.print(api, withWarnings(`Added ${api.slug}.${place}`, api));
    }),
  );

  addSettingFlags(
    apis
      .command('update')
      .description(
        'change the settings that you give; "" clears the upstream URL, mount path, host or headers',
      )
      .argument('<id-or-slug>', 'the API'),
  )
    .addOption(new Option('--all-tenants', 'serve every tenant').conflicts('tenant'))
    .option('--no-keep-mount-path', 'stop sending the mount path to the upstream')
    .option('--no-strict-routes', 'apply the default rule to requests that no route matches')
    .action((typed: string, flags: SettingFlags, command: Command) => {
      if (Object.keys(flags).length === 0)
        command.error('Give at least one setting to change. --help lists them.');
      return withSession(command, async (session) => {
        const { id } = await findApi(session, typed);
        const api = await session
          .run(updateApi, { id, ...(await toSettings(session, flags)) })
          .catch(withRouteNumbers);
        session.print(api, withWarnings(`Updated ${api.slug}.`, api));
      });
    });

  apis
    .command('list')
    .description('list APIs')
    .action((_flags: object, command: Command) =>
      withSession(command, async (session) => {
        const found = await listAll(session, listApis, {});
        const rows = found.map((api) => [api.slug, api.host, api.mount_path, api.upstream_url]);
        session.print(
          found,
          found.length > 0 ? table([['SLUG', 'HOST', 'MOUNT PATH', 'UPSTREAM'], ...rows]) : 'No APIs.',
        );
      }),
    );

  apis
    .command('show')
    .description('show an API’s settings')
    .argument('<id-or-slug>', 'the API')
    .action((typed: string, _flags: object, command: Command) =>
      withSession(command, (session) => show(session, typed)),
    );

  apis
    .command('delete')
    .description('delete an API, which takes it off the gateway')
    .argument('<id-or-slug>', 'the API')
    .action((typed: string, _flags: object, command: Command) =>
      withSession(command, async (session) => {
        const api = await findApi(session, typed);
        await session.run(deleteApi, { id: api.id });
        session.print(api, `Deleted ${api.slug}.`);
      }),
    );

  addRouteCommands(apis);
  addDocumentCommand(apis);
}

async function show(session: Session, typed: string): Promise<void> {
  const api = await findApi(session, typed);
  const document = await session.run(getDocumentSummary, { id: api.id });
  const facts = table([
    ['Id', api.id],
    ['Slug', api.slug],
    ['Profile', api.profile],
    ['Gateway URL', gatewayUrlOf(api, session.runtime.settings.gatewayUrl)],
    ['Upstream URL', api.upstream_url],
    ['Keep mount path', api.keep_mount_path ? 'yes' : 'no'],
    ['Upstream headers', api.upstream_header_names.join(', ') || null],
    ['Tenants', api.tenant_ids.join(', ') || 'all'],
    ['Timeout', api.timeout],
    ['CORS origins', api.cors_origins.join(', ') || null],
    ['Key sources', api.key_sources.join(', ')],
    ['Meter', api.meter],
    ['Reserve', api.reserve.toLocaleString('en')],
    ['Refund', api.refund],
    ['Routes', api.routes.length.toLocaleString('en')],
    ['Strict routes', api.strict_routes ? 'yes' : 'no'],
    ['OpenAPI document', document && `${document.title ?? 'Untitled'} ${document.version ?? ''}`],
  ]);
  session.print(api, withWarnings(facts, api));
}
