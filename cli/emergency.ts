import type { Command } from 'commander';

export function addEmergencyCommand(program: Command): void {
  void program;
}
