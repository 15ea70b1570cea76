// Reads a project file.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { closest } from '../text/closest.ts';
import { readYaml } from '../text/yaml.ts';
import { KEYS, type Key, type Settings } from './schema.ts';

export interface Project {
  readonly file: string;
  readonly root: string;
  readonly settings: Settings;
  /** Refuses a setting that names a file which is not there. A flag may take its place, so it is checked when used. */
  checkPaths(key: Key): void;
}

const SWITCH_WORDS: Record<string, boolean> = { true: true, yes: true, on: true, false: false, no: false, off: false };

export const isUrl = (text: string): boolean => /^[a-z][a-z\d+]+:\/\//i.test(text);

function pathFrom(root: string, typed: string): string {
  if (isUrl(typed)) return typed;
  const path = typed.replaceAll('\\', '/').replace(/^~(?=\/)/, homedir);
  return isAbsolute(path) ? join(path) : relative('.', resolve(root, path)) || '.';
}

export function loadProject(file: string): Project {
  // Every value is read as text, so that the password 007 keeps its zeros.
  const { value: given, errorAt } = readYaml(file, 'project file', { schema: 'failsafe' });
  const root = dirname(file);
  // An empty one is refused too. It would give a verdict on our scheduler, where the student expects one on theirs.
  if (!given || typeof given !== 'object' || Array.isArray(given)) {
    throw errorAt([], 'a project file holds keys with values, such as "image: course.img"');
  }

  const read = (key: string, typed: unknown): unknown => {
    if (!Object.hasOwn(KEYS, key)) {
      const meant = closest(key.replace(/^-+/, ''), Object.keys(KEYS));
      const hint = meant ? `Did you mean "${meant}"?` : `The choices are ${Object.keys(KEYS).join(', ')}.`;
      throw errorAt([key], `"${key}" is not known here. ${hint}`);
    }
    const { kind } = KEYS[key as Key];
    const textOf = (item: unknown): string => {
      if (typeof item === 'object' && item) throw errorAt([key], `"${key}" takes one piece of text; put it in quotes`);
      if (typeof item !== 'string' || item.trim() === '') throw errorAt([key], `"${key}" needs a value`);
      return item;
    };
    if (kind === 'text') return textOf(typed);
    if (kind === 'path') return pathFrom(root, textOf(typed));
    if (kind === 'paths') return [typed].flat().map((item) => pathFrom(root, textOf(item)));
    const choice = SWITCH_WORDS[textOf(typed).toLowerCase()];
    if (typeof choice !== 'boolean') throw errorAt([key], `"${key}" must be true or false`);
    return choice;
  };
  const settings: Settings = Object.fromEntries(Object.entries(given).map(([key, typed]) => [key, read(key, typed)]));

  const checkPaths = (key: Key): void => {
    if (!KEYS[key].kind.startsWith('path')) return;
    const paths = [settings[key] ?? []].flat().map(String);
    const gone = paths.find((path) => !isUrl(path) && !existsSync(path));
    if (gone) throw errorAt([key], `there is no ${gone}. A path in this file starts from the file's own folder.`);
  };
  return { file, root, settings, checkPaths };
}
