import type { Command } from 'commander';

export function addDumpCommands(program: Command): void {
  void program;
}
