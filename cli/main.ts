import { Command, CommanderError } from 'commander';
import { maskKeys } from '@/core/keys/key-format';
import packageJson from '../package.json';
import { addApiCommands } from './apis';
import { addDoctorCommand } from './doctor';
import { addDumpCommands } from './dumps';
import { addEmergencyCommand } from './emergency';
import { reportFailure, USAGE_EXIT_CODE } from './failure';
import { addImportCommand } from './import';
import { addKeyCommands } from './keys';
import { addScanCommand } from './scan';
import { addServeCommand } from './serve';
import { addUserCommands } from './users';

const program = new Command('keyward')
  .description('Self-hosted API key management.')
  .version(packageJson.version)
  .option('--json', 'print the result, or the error, as JSON')
  .option('--data-dir <folder>', 'the data folder (KEYWARD_DATA_DIR)')
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ outputError: (text, write) => write(maskKeys(text)) })
  .addHelpText('after', '\nExit codes: 0 done, 1 failed, 2 wrong usage or input.')
  .exitOverride();

addServeCommand(program);
addKeyCommands(program);
addUserCommands(program);
addApiCommands(program);
addEmergencyCommand(program);
addScanCommand(program);
addImportCommand(program);
addDumpCommands(program);
addDoctorCommand(program);

const exitCode = await program.parseAsync().then(
  () => process.exitCode ?? 0,
  (error: unknown) => {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : USAGE_EXIT_CODE;
    return reportFailure(error, program.opts<{ json?: boolean }>().json);
  },
);
// Next leaves timers behind, so the process is ended by hand, once its output has been taken.
process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)));
