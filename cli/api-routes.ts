import { type Command, Option } from 'commander';
import { isKeywardError, KeywardError } from '@/core/base/errors';
import { type ApiRoute, routeIdentity } from '@/core/checking/routes/route';
import type { ApiView } from '@/core/resources/apis/helpers/api-view';
import { compareRoutes } from '@/core/resources/apis/helpers/route-changes';
import { saveRouteInput } from '@/core/resources/apis/helpers/route-schemas';
import { accessInWords, routeInWords } from '@/core/resources/apis/helpers/route-words';
import { removeRoute } from '@/core/resources/apis/remove-route';
import { saveRoute } from '@/core/resources/apis/save-route';
import { findApi } from './find';
import { listed, numberFrom } from './flags';
import { type Session, withSession } from './session';
import { printable, table, withWarnings } from './table';

interface AddFlags {
  scopes?: string[];
  anyKey?: boolean;
  public?: boolean;
  cost?: string;
  replace?: boolean;
}

const ROUTE = 'a method and a path, such as POST "/orders/{id}", or only a path for every method';

export function addRouteCommands(apis: Command): void {
  const routes = apis.command('routes').description('list, add and remove an API’s routes');

  routes
    .command('list')
    .description('list an API’s routes')
    .argument('<id-or-slug>', 'the API')
    .action((typed: string, _flags: object, command: Command) =>
      withSession(command, async (session) => {
        const api = await findApi(session, typed);
        const rows = api.routes.map((route) => [
          route.method ?? 'any',
          route.path,
          accessInWords(route),
          route.cost?.toLocaleString('en') ?? null,
        ]);
        const text = rows.length > 0 ? table([['METHOD', 'PATH', 'ACCESS', 'COST'], ...rows]) : 'No routes.';
        session.print(api.routes, withWarnings(text, api));
      }),
    );

  routes
    .command('add')
    .description('give a path its own scopes or cost, or make it public')
    .argument('<id-or-slug>', 'the API')
    .argument('<route...>', ROUTE)
    .option(
      '--scopes <list>',
      'a key needs all of these (default: the scope for the method and resource)',
      listed,
    )
    .addOption(
      new Option('--any-key', 'admit any working key, whatever its scopes').conflicts(['scopes', 'public']),
    )
    .option('--public', 'need no key')
    .option('--cost <units>', 'what a request costs; 0 is free')
    .option('--replace', 'replace the route with this method and path, if there is one')
    .action((typed: string, words: string[], flags: AddFlags, command: Command) => {
      // An unset shell variable must not open the route to every key.
      if (flags.scopes?.length === 0) command.error('--scopes: Give at least one, or use --any-key.');
      return withSession(command, (session) => add(session, typed, words, flags).catch(inCommandTerms));
    });

  routes
    .command('remove')
    .description('remove a route')
    .argument('<id-or-slug>', 'the API')
    .argument('<route...>', ROUTE)
    .action((typed: string, words: string[], _flags: object, command: Command) =>
      withSession(command, async (session) => {
        const before = await findApi(session, typed);
        const after = await session
          .run(removeRoute, { id: before.id, route: routeFrom(words) })
          .catch(inCommandTerms);
        printChange(session, before, after);
      }),
    );
}

/** The method and the path may be two arguments, or one in quotes. */
function routeFrom(words: string[]): Pick<ApiRoute, 'method' | 'path'> {
  const [, method, path] = /^(?:([A-Za-z-]+|\*) +)?([^ ]+)$/.exec(words.join(' ').trim()) ?? [];
  // More words usually mean that the shell expanded a "*", and one word with no slash that the path was forgotten.
  if (path === undefined || (method === undefined && /^[A-Za-z]+$/.test(path)))
    throw new KeywardError(
      'VALIDATION_ERROR',
      `Give ${ROUTE}. Put a path with "*" in quotes, and write a space as %20.`,
    );
  return { method, path };
}

async function add(session: Session, typed: string, words: string[], flags: AddFlags): Promise<void> {
  const before = await findApi(session, typed);
  const route = {
    ...routeFrom(words),
    scopes: flags.anyKey ? [] : flags.scopes,
    cost: numberFrom(flags.cost),
    public: flags.public,
  };
  const parsed = flags.replace ? saveRouteInput.shape.route.safeParse(route).data : undefined;
  const exists = parsed && before.routes.some((other) => routeIdentity(other) === routeIdentity(parsed));
  const replaces = exists ? routeFrom(words) : undefined;
  printChange(session, before, await session.run(saveRoute, { id: before.id, route, replaces }));
}

function printChange(session: Session, before: ApiView, after: ApiView): void {
  const { added, changed, removed } = compareRoutes(before.routes, after.routes);
  const lines = [
    ...added.map((route) => `Added ${routeInWords(route)}.`),
    ...changed.map((change) => `Changed ${routeInWords(change.after)}.`),
    ...removed.map((route) => `Removed ${routeInWords(route)}.`),
  ];
  session.print(after.routes, withWarnings(lines.map(printable).join('\n') || 'Nothing changed.', after));
}

/** A route's method and path are arguments, and its other fields are flags. */
function inCommandTerms(error: unknown): never {
  if (!isKeywardError(error) || !error.details) throw error;
  if (error.code === 'CONFLICT')
    throw new KeywardError('CONFLICT', `${error.message} Use --replace to change it.`);
  const lines = error.details.map(({ field, message }) => {
    const flag = /^route\.(scopes|cost|public)/.exec(field)?.[1];
    return flag ? `--${flag}: ${message}` : message;
  });
  throw new KeywardError(error.code, lines.join(' '));
}
