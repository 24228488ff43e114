import { type Command, Option } from 'commander';
import { serve } from '@/server/serve';
import { settingsFor } from './session';

interface ServeFlags {
  port?: string;
  gatewayPort?: string;
  host?: string;
  masterKey?: string;
  dev?: boolean;
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the dashboard, the portal, the REST APIs and the gateway')
    .option('--port <port>', 'the port to listen on (PORT)')
    .option('--gateway-port <port>', 'the gateway’s port (KEYWARD_GATEWAY_PORT)')
    .option('--host <address>', 'the address to listen on (KEYWARD_HOST)')
    .option('--master-key <key>', 'a credential that acts as an operator (KEYWARD_MASTER_KEY)')
    .addOption(new Option('--dev').hideHelp())
    .action(({ port, gatewayPort, host, masterKey, dev = false }: ServeFlags, command: Command) =>
      serve(
        settingsFor(command, {
          PORT: port,
          KEYWARD_GATEWAY_PORT: gatewayPort,
          KEYWARD_HOST: host,
          KEYWARD_MASTER_KEY: masterKey,
        }),
        { dev },
      ),
    );
}
