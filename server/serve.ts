import { SECOND } from '@/core/base/clock';
import { counted } from '@/core/base/input/words';
import { ChangeFollower } from '@/core/checking/changes/change-follower';
import type { Logger } from '@/core/runtime';
import { describeNode } from './describe-node';
import { Gateway } from './gateway/gateway';
import { Upstreams } from './gateway/upstreams';
import { GATEWAY_SERVER_OPTIONS } from './gateway/gateway-request';
import { Listener } from './http/listener';
import { startNodeJobs } from './jobs/start-node-jobs';
import { captureConsole, createServerLog } from './log';
import { MeilisearchProfile } from './meilisearch/profile';
import { openRuntime } from './open-runtime';
import { createRouter } from './router';
import type { Settings } from './settings';
import { stopSignal, Teardown } from './teardown';
import { startWebApp, startWithoutWebApp } from './web/web-app';

/** Runs the server until it is told to stop. */
export async function serve(settings: Settings, { dev }: { dev: boolean }): Promise<void> {
  const log = createServerLog(settings);
  const teardown = new Teardown(log);
  const stopped = stopSignal();
  if (!dev) captureConsole(log);
  try {
    await start(settings, { dev, log, teardown });
    await stopped;
    say('Stopping…');
  } finally {
    await teardown.run();
  }
}

async function start(
  given: Settings,
  { dev, log, teardown }: { dev: boolean; log: Logger; teardown: Teardown },
): Promise<void> {
  // The ports come first, so that a taken one is reported before anything else is started.
  const listener = await Listener.open(given.KEYWARD_HOST, given.PORT, 'PORT');
  const gatewayListener = await Listener.open(
    given.KEYWARD_HOST,
    given.KEYWARD_GATEWAY_PORT,
    'KEYWARD_GATEWAY_PORT',
    GATEWAY_SERVER_OPTIONS,
  );
  const settings = { ...given, PORT: listener.port, KEYWARD_GATEWAY_PORT: gatewayListener.port };
  const progress = (step: string): void => say(`• ${step}`);

  const { runtime, databaseUrl } = await openRuntime(settings, {
    asServer: true,
    withServices: true,
    log,
    progress,
    teardown,
  });
  const follower = new ChangeFollower(runtime, databaseUrl, describeNode(runtime, settings));
  await follower.start();
  teardown.add(() => follower.stop());
  await startNodeJobs(runtime, teardown);

  const { webApp, changedKeys, setupUrl } = await (settings.KEYWARD_ROLE === 'edge'
    ? startWithoutWebApp(runtime)
    : startWebApp(runtime, { settings, databaseUrl, dev }, listener.server, teardown));
  if (changedKeys > 0)
    progress(
      `The master key is new, so the values of ${counted(changedKeys, 'Meilisearch key')} have changed`,
    );
  listener.serve(createRouter(runtime, settings, webApp, listener));
  const proxies = settings.KEYWARD_TRUSTED_PROXIES;
  const upstreams = new Upstreams(runtime, proxies);
  const profiles = { meilisearch: new MeilisearchProfile(runtime, upstreams) };
  new Gateway(runtime, proxies, upstreams, profiles).serveOn(gatewayListener);
  teardown.add(() => upstreams.close());
  gatewayListener.trackWebSockets();
  if (dev) listener.trackWebSockets();
  teardown.add(() => drain([listener, gatewayListener], upstreams, settings, log));

  log.info({ port: listener.port, gatewayPort: gatewayListener.port, node: follower.nodeId }, 'started');
  const { publicUrl, gatewayUrl } = runtime.settings;
  const invitation = setupUrl ? `\nCreate the first operator with this one-time link:\n  ${setupUrl}\n` : '';
  say(`\nKeyward is running at ${publicUrl}\nIts gateway is at ${gatewayUrl}\n${invitation}`);
}

async function drain(
  listeners: Listener[],
  upstreams: Upstreams,
  settings: Settings,
  log: Logger,
): Promise<void> {
  const limits = { delayMs: settings.KEYWARD_DRAIN_DELAY ?? 0, timeoutMs: settings.KEYWARD_DRAIN_TIMEOUT };
  const sayWhy = setTimeout(
    () => say(`Waiting up to ${limits.timeoutMs / SECOND} s for requests to finish (KEYWARD_DRAIN_TIMEOUT)…`),
    limits.delayMs + SECOND,
  );
  const deadline = performance.now() + limits.delayMs + limits.timeoutMs;
  const finished = await Promise.all(listeners.map((each) => each.drain(limits)));
  if (!finished.includes(false))
    finished.push(await upstreams.drain(Math.max(0, deadline - performance.now())));
  clearTimeout(sayWhy);
  if (finished.includes(false)) log.warn({}, 'requests were cut off, because KEYWARD_DRAIN_TIMEOUT ran out');
}

function say(line: string): void {
  process.stdout.write(`${line}\n`);
}
