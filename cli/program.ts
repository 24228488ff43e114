import { Command } from 'commander';
import packageJson from '../package.json';
import { addApiCommands } from './apis';
import { addCreditCommands } from './credits';
import { addDoctorCommand } from './doctor';
import { addDumpCommand } from './dump';
import { addEmergencyCommand } from './emergency';
import { addImportCommand } from './import';
import { addKeyCommands } from './keys';
import { addRequestsCommand } from './requests';
import { addRestoreCommand } from './restore';
import { addScanCommand } from './scan';
import { addServeCommand } from './serve';
import { addUsageCommand } from './usage';
import { addUserCommands } from './users';

export function createProgram(): Command {
  const program = new Command('keyward')
    .description('Self-hosted API key management.')
    .version(packageJson.version)
    .option('--json', 'print the result, or the error, as JSON')
    .option('--data-dir <folder>', 'the data folder (KEYWARD_DATA_DIR, default: ./data)')
    .configureHelp({ showGlobalOptions: true })
    // Commander's errors are printed like all others, by `reportFailure`.
    .configureOutput({ outputError: () => undefined })
    .addHelpText('after', '\nExit codes: 0 done, 1 failed, 2 wrong usage or input.')
    .exitOverride();

  addServeCommand(program);
  addKeyCommands(program);
  addUserCommands(program);
  addCreditCommands(program);
  addUsageCommand(program);
  addRequestsCommand(program);
  addApiCommands(program);
  addEmergencyCommand(program);
  addScanCommand(program);
  addImportCommand(program);
  addDumpCommand(program);
  addRestoreCommand(program);
  addDoctorCommand(program);
  return program;
}
