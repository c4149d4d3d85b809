// --plugin: the one way in which the command line runs a user's code.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { StudyError } from '../study/fault.ts';
import { type DefinedElement, type ElementDefinition, traceElement } from '../study/own-elements.ts';

export const PLUGIN_OPTION = [
  '--plugin <file>',
  'load your own elements from a JavaScript module; repeatable',
  (path: string, earlier: readonly string[] = []): string[] => [...earlier, path],
] as const;

async function exportOf(file: string): Promise<ElementDefinition | ElementDefinition[] | undefined> {
  if (!existsSync(file))
    throw new StudyError({ file }, 'there is no such plugin', 'Give the path of a JavaScript module');
  try {
    return (await import(pathToFileURL(resolve(file)).href)).default;
  } catch (error) {
    const { message = String(error), code } = (error ?? {}) as NodeJS.ErrnoException;
    const cure =
      code === 'ERR_UNKNOWN_FILE_EXTENSION' || message.includes("token 'export'")
        ? 'Write it in JavaScript, in a file that ends in .mjs'
        : 'Correct it; a plugin that exports a plain definition needs no import';
    throw new StudyError({ file }, `the plugin did not load: ${message.split('\n')[0]}`, cure);
  }
}

/** Each file's default export is an element or a list of them, defined or not. */
export async function loadPlugins(files: readonly string[] = []): Promise<DefinedElement[]> {
  const elements: DefinedElement[] = [];
  for (const file of files) {
    const exported = [(await exportOf(file)) ?? []].flat();
    if (exported.length === 0)
      throw new StudyError(
        { file },
        'the plugin exports no element',
        'Write "export default { name, nodes, section }"',
      );
    elements.push(...exported.map((definition) => traceElement(definition, file)));
  }
  return elements;
}
