#!/usr/bin/env node
import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { CommanderError, type Command } from 'commander';
import { boards } from '../boards/catalogue.ts';
import { complaintOf, declareOptions, optionsOf, throwingCommand, type FrontEnd } from '../control/options.ts';
import { tellUser } from '../host/errors.ts';
import { EXIT } from '../host/exit-status.ts';
import { version } from '../host/installation.ts';
import { describeBoards } from './describe-boards.ts';

const EXIT_STATUS_HELP = `
Exit status:
  0    --expect seen, the guest powered off, or Ctrl-A X
  1    --fail seen, nothing to boot, or the engine failed or cannot run the guest
  2    bad arguments or files, or a missing library
  124  --timeout`;

function runsMachine(command: Command, frontEnd: FrontEnd): Command {
  return declareOptions(command, frontEnd).action(async () => {
    const options = optionsOf(command, frontEnd);
    const { launch } = await import('../control/launch.ts');
    const { finished } = await launch(options);
    // All is flushed by now; a reader that has stalled must not keep the process alive.
    process.exit(await finished);
  });
}

function createProgram(): Command {
  const program = throwingCommand('sunboard').description('An emulator of Allwinner A20 boards.').version(version());
  const run = program.command('run').description('run a machine with no window, UART0 on standard input and output');
  const serve = program
    .command('serve')
    .description('run a machine, and print the address of its window for a browser');
  runsMachine(run, 'terminal');
  runsMachine(serve, 'browser');
  program
    .command('boards')
    .description('list the boards and their wiring')
    .action(() => console.log(describeBoards(boards)));
  return program
    .addHelpText('after', () => `\n${run.helpInformation()}\nserve takes the same flags, and --port <N>.`)
    .addHelpText('afterAll', EXIT_STATUS_HELP);
}

// With nobody left to read them, our own lines are simply lost.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

// At exit Node restores the terminals that it started with, and aborts if one that is still open has hung up.
const terminals = [0, 1, 2].filter(isatty);
process.on('exit', () => terminals.filter((descriptor) => !isatty(descriptor)).forEach(closeSync));

try {
  await createProgram().parseAsync();
} catch (error) {
  const printedHelp = error instanceof CommanderError && /help|version/.test(error.code);
  if (!printedHelp) tellUser(complaintOf(error));
  process.exitCode = printedHelp && error.exitCode === 0 ? EXIT.success : EXIT.badInput;
}
