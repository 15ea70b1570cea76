// The lab as a set of files, which the server holds in memory and --out writes to a folder.
import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { deflateSync } from 'node:zlib';
import { InputError } from '../errors.ts';
import { guestClock } from '../guest/clock.ts';
import { openSystem } from '../guest/open.ts';
import type { GuestSystem, PreparedImage } from '../guest/types.ts';
import { checkOutputs, fileError, packagePath, readInput, writeWhole } from '../host.ts';
import { assetPaths } from '../machine/node.ts';
import { browserBundle } from '../report/bundles.ts';
import { type LabSetup, SITE_FILES, SITE_MARK } from './manifest.ts';
import { creditsPage, LGPL_FILE, labPage, OWN_LICENCE_FILE, V86_LICENCE_FILE } from './pages.ts';

export type Site = ReadonlyMap<string, Uint8Array | string>;

export const HOME_PAGE = 'index.html';

export interface SiteOptions {
  /** The image as messages call it, and as the page does. */
  readonly name: string;
  readonly title: string;
  /** False when our patch has been left out on purpose. */
  readonly groups: boolean;
  /** What the field for a command holds at first. */
  readonly command?: string | undefined;
  readonly segmentLimits?: boolean | undefined;
  readonly onNote: (text: string) => void;
}

/** A disk that cannot run our test programs is still fit for the lab, as it is. */
async function withTestPrograms(system: GuestSystem, { onNote }: SiteOptions): Promise<PreparedImage | undefined> {
  try {
    return await system.prepareForMeasuring(1);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    onNote(`The lab leaves out the controls for the 5:2:1 exercise, because ${error.message}`);
    return undefined;
  }
}

export async function buildSite(given: Uint8Array, options: SiteOptions): Promise<Site> {
  const system = openSystem(given, options.name);
  system.checkBootable();
  const prepared = options.groups ? await withTestPrograms(system, options) : undefined;
  const image = prepared?.image ?? given;
  const setup: LabSetup = {
    site: SITE_MARK,
    time: guestClock(image).getTime() / 1000,
    exercise: prepared && { programPrefix: prepared.programPrefix, toolPrefix: prepared.toolPrefix },
    interruptKey: system.interruptKey,
    segmentLimits: options.segmentLimits !== false,
  };
  const assets = assetPaths();
  // The page comes last, so that a folder which has it has the rest too.
  return new Map<string, Uint8Array | string>([
    [SITE_FILES.setup, JSON.stringify(setup)],
    [SITE_FILES.disk, deflateSync(image)],
    [SITE_FILES.script, readInput(assets.script)],
    [SITE_FILES.wasm, readInput(assets.wasm)],
    [SITE_FILES.bios, readInput(assets.bios)],
    [SITE_FILES.vgaBios, readInput(assets.vgaBios)],
    [LGPL_FILE, readInput(join(dirname(assets.bios), 'COPYING.LESSER'))],
    [V86_LICENCE_FILE, readInput(join(dirname(assets.script), '../LICENSE'))],
    [OWN_LICENCE_FILE, readInput(packagePath('LICENSE'))],
    ['lab.js', browserBundle('lab.js')],
    ['lab.css', browserBundle('lab.css')],
    ['credits.html', creditsPage()],
    [HOME_PAGE, labPage(options.title, options.command)],
  ]);
}

function holdsLab(folder: string): boolean {
  try {
    return (JSON.parse(readFileSync(join(folder, SITE_FILES.setup), 'utf8')) as LabSetup).site === SITE_MARK;
  } catch {
    return false;
  }
}

function writeFiles(site: Site, folder: string): void {
  for (const [name, contents] of site) writeWhole(join(folder, name), contents);
}

/** A new folder appears whole. In an existing one, only an earlier lab's files are replaced. */
export function writeSite(site: Site, folder: string, inputs: readonly string[]): void {
  const paths = [...site.keys()].map((name) => join(folder, name));
  checkOutputs(paths, inputs);
  const taken = holdsLab(folder) ? undefined : paths.find((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} exists and is no part of a lab; choose another folder for --out`);
  if (existsSync(folder)) {
    writeFiles(site, folder);
    return;
  }
  const partial = `${resolve(folder)}.${process.pid}.partial`;
  try {
    writeFiles(site, partial);
    renameSync(partial, folder);
  } catch (error) {
    rmSync(partial, { recursive: true, force: true });
    throw fileError('write', folder, error);
  }
}
