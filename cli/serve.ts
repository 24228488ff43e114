import { type Command, Option } from 'commander';
import { serve } from '@/server/serve';
import { settingsFor } from './session';

interface ServeFlags {
  port?: string;
  host?: string;
  masterKey?: string;
  dev?: boolean;
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the dashboard, the REST APIs and the verifier')
    .option('--port <port>', 'the port to listen on (PORT)')
    .option('--host <address>', 'the address to listen on (KEYWARD_HOST)')
    .option('--master-key <key>', 'a credential that acts as an operator (KEYWARD_MASTER_KEY)')
    .addOption(new Option('--dev').hideHelp())
    .action(({ port, host, masterKey, dev = false }: ServeFlags, command: Command) =>
      serve(settingsFor(command, { PORT: port, KEYWARD_HOST: host, KEYWARD_MASTER_KEY: masterKey }), { dev }),
    );
}
