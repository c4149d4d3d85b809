// The commands and their options.
import { Command, InvalidArgumentError, Option } from 'commander';
import { FILE_FORMATS, type FileFormat } from '../results/formats.ts';
import { PRODUCT } from '../results/manifest.ts';
import { BACKENDS, MOST_WORKERS } from '../sweep/sweep.ts';
import { check } from './check.ts';
import { doctor } from './doctor.ts';
import { PRINT_FORMATS } from './print.ts';
import { run } from './run.ts';

const NOT_YET = 'is not available in this version';
const LATER_FLAGS = { resume: '--resume', shard: '--shard [i/n]', queue: '--queue [url]' };
const LATER_COMMANDS = ['init', 'report', 'merge', 'worker'];

const EXAMPLES = `
Examples:
  arcsweep check arch.yaml
  arcsweep run arch.yaml
  arcsweep run arch.yaml --set R=8 --set 'n=[4, 8, 16]' --out results/wide
  arcsweep run arch.yaml --print csv > arch.csv

Exit status: 0 done, 1 done with failed cases, 2 bad study or call,
3 a fault of the machine, 130 interrupted.`;

export function program(): Command {
  const root = new Command('arcsweep')
    .description('Parametric sweeps of curved beams and rods.')
    .version(PRODUCT.version)
    .addHelpText('afterAll', EXAMPLES)
    .exitOverride();

  const runCommand = studyCommand(root, 'run', 'solve every case of a study and write the results')
    .option('--out <dir>', 'the folder to write (default: results/<name>)', parseFolder)
    .option('--backend <name>', `${BACKENDS.join(', ')} (default: auto)`, (text) => keyword(text, BACKENDS))
    .option('--format <format>', 'csv (default) or arrow; repeat it for both', addFormat)
    .option('--print <format>', 'also stream the table to standard output, as csv or json', (text) =>
      keyword(text, PRINT_FORMATS),
    )
    .option('--force', 'replace another run in the folder')
    .option('--no-report', 'write no HTML report (this version never does)')
    .action(async (path, flags) => {
      process.exitCode = await run(path, flags);
    });
  for (const [name, flags] of Object.entries(LATER_FLAGS)) {
    runCommand
      .addOption(new Option(flags).hideHelp())
      .on(`option:${name}`, () => runCommand.error(`error: --${name} ${NOT_YET}.`));
  }

  studyCommand(root, 'check', 'validate a study, count its cases and estimate time and disk').action(check);
  root.command('doctor').description('show which back ends work here, and how to get the others').action(doctor);

  for (const name of LATER_COMMANDS) {
    root
      .command(`${name} [arguments...]`, { hidden: true })
      .allowUnknownOption()
      .action(() => root.error(`error: arcsweep ${name} ${NOT_YET}.`));
  }
  return root;
}

function studyCommand(root: Command, name: string, description: string): Command {
  return root
    .command(name)
    .description(description)
    .argument('<study>', 'a YAML or JSON file')
    .option('--set <name=value>', 'replace a parameter with any form, written as YAML; repeatable', addOverride)
    .option('--workers <n>', 'worker threads (default: one for each core)', parseWorkers);
}

function keyword<Word extends string>(text: string, words: readonly Word[]): Word {
  const word = words.find((candidate) => candidate === text.toLowerCase());
  if (!word) throw new InvalidArgumentError(`Choose from ${words.join(', ')}.`);
  return word;
}

function addFormat(text: string, earlier: readonly FileFormat[] = []): FileFormat[] {
  if (text.toLowerCase() === 'parquet') throw new InvalidArgumentError(`Parquet ${NOT_YET}; choose csv or arrow.`);
  return [...new Set([...earlier, keyword(text, FILE_FORMATS)])];
}

function addOverride(text: string, earlier: readonly [string, string][] = []): [string, string][] {
  const [, name, value] = /^\s*([^=\s][^=]*?)\s*=\s*(\S.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write a name and a value, as in --set R=5 or --set 'n=[2, 4]'.");
  // The last word wins, so that a script's defaults can be overridden.
  return [...earlier.filter(([other]) => other !== name), [name, value]];
}

function parseWorkers(text: string): number {
  const count = /^\d+$/.test(text) ? Number(text) : 0;
  if (count < 1 || count > MOST_WORKERS) throw new InvalidArgumentError(`Give a count from 1 to ${MOST_WORKERS}.`);
  return count;
}

function parseFolder(text: string): string {
  if (text === '') throw new InvalidArgumentError('Name a folder.');
  return text;
}
