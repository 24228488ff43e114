import type { Command } from 'commander';
import { dump } from './dump';
import { restore } from './restore';

export function addDumpCommands(program: Command): void {
  program
    .command('dump')
    .description('write all the data to one archive; the server may keep running')
    .argument('<file>', 'the file to write, a folder to write it in, or - for standard output')
    .option('--force', 'replace the file if it exists')
    .action(dump);

  program
    .command('restore')
    .description('load a dump or a snapshot into an empty instance, whole or not at all')
    .argument('<file>', 'the archive, or - for standard input')
    .option('--check', 'only check that the archive is whole and that this version can read it')
    .action(restore);
}
