// Tries workloads until one fails, and then cuts that one down.
import type { ExperimentSpec } from '../experiment/schema.ts';
import { paceOf, roundFor } from '../judge/stretches/round.ts';
import { MOST_PROCESSES } from '../workload/workload.ts';
import { generate, themeOf } from './generate.ts';
import type { Lane, Lanes } from './lanes.ts';
import { smaller } from './shrink.ts';
import { experimentFor, type Member, type Sketch } from './sketch.ts';
import type { Subject } from './subject.ts';
import type { Trial } from './trial.ts';

/** Chance raises some alarms among thousands of stretches, but not the same one in stretches this much longer. */
const SECOND_LOOK = 4;
/** Counted as one core would try them, so that any number of cores stops at the same workload. */
const MOST_TRIES = 150;

export interface Tried {
  readonly theme: string;
  readonly spec: ExperimentSpec;
  readonly trial: Trial;
}

export interface Outcome {
  readonly tried: readonly Tried[];
  /** The plainest workload: one busy member in each group. */
  readonly plain: ExperimentSpec;
  /** A null seed is one of the two workloads that every search begins with. */
  readonly fault?: { readonly seed: number | null; readonly spec: ExperimentSpec };
}

const isFault = ({ outcome }: Trial): boolean => outcome === 'fail' || outcome === 'crash';
const isAlarm = (trial: Trial): boolean => isFault(trial) || trial.outcome === 'doubt';

export class Search {
  /** How many times longer than usual this kernel's turns are. */
  #pace = 1;
  readonly #failing = new Map<Sketch, ExperimentSpec>();

  constructor(
    private readonly subject: Subject,
    private readonly lanes: Lanes,
    private readonly onProgress: (text: string) => void,
  ) {}

  #spec(sketch: Sketch, slowness = 1): ExperimentSpec | undefined {
    return experimentFor(sketch, this.subject, this.#pace, slowness);
  }

  /** An alarm that holds up is kept, as the shorter of the experiments that fail. */
  async #holdsUp(sketch: Sketch, lane: Lane): Promise<boolean> {
    const [spec, longer] = [this.#spec(sketch), this.#spec(sketch, SECOND_LOOK)];
    const trial = spec && (await lane(spec));
    if (!trial || !isAlarm(trial)) return false;
    const second = trial.outcome === 'crash' || !longer ? trial : await lane(longer);
    if (isFault(second)) this.#failing.set(sketch, (isFault(trial) ? spec : longer) ?? spec);
    return isFault(second);
  }

  async #shrink(found: Sketch): Promise<ExperimentSpec> {
    const path = [found];
    const seen = new Set([JSON.stringify(this.#spec(found))]);
    let [sketch, tries] = [found, 0];
    // One kind of cut is kept up for as long as it works. It is over when no kind does.
    for (let [kind, idle] = [0, 0]; tries < MOST_TRIES; ) {
      const kinds = smaller(sketch, this.subject);
      if (idle === kinds.length) break;
      const byText = new Map(kinds[kind]?.map((one) => [JSON.stringify(this.#spec(one)), one]));
      const candidates = [...byText].filter(([text]) => text !== undefined && !seen.has(text));
      this.onProgress(`Found a fault. Making it smaller: ${tries} tries, ${sketch.changes.length} changes left`);
      const index = await this.lanes.findFirst(candidates, async ([text], lane) =>
        isAlarm(await lane(JSON.parse(text))),
      );
      for (const [text] of candidates.slice(0, index < 0 ? undefined : index + 1)) seen.add(text);
      tries = seen.size;
      const [, better] = candidates[index] ?? [];
      [kind, idle] = better ? [kind, 0] : [(kind + 1) % kinds.length, idle + 1];
      if (better) path.unshift(better);
      sketch = better ?? sketch;
    }
    const smallest = await this.lanes.findFirst(path, (one, lane) => this.#holdsUp(one, lane));
    return this.#failing.get(path[smallest] ?? found) as ExperimentSpec;
  }

  /** Learns the kernel's pace from the plainest workload, and its room from one that overfills the table. */
  async #probe(): Promise<{ plain: ExperimentSpec; room: number; failing: Sketch | undefined }> {
    const { groups, outsiders, checks } = this.subject;
    const members = groups.map((group, index): Member => ({ id: index + 1, group, load: 'spin' }));
    const sleeper = { group: outsiders[0] ?? groups[0] ?? '', load: 'pause' } as const;
    const crowd = Array.from({ length: MOST_PROCESSES }, (_, index) => ({ id: index + 1, ...sleeper }));
    const sketches = [members, crowd].map((some): Sketch => ({ members: some, changes: [] }));
    const trials = new Map<Sketch, Trial>();
    const failing = await this.lanes.findFirst(sketches, async (sketch, lane) => {
      trials.set(sketch, await lane(this.#spec(sketch) as ExperimentSpec));
      return this.#holdsUp(sketch, lane);
    });
    const [plain, full] = sketches.map((sketch) => trials.get(sketch));
    const spec = this.#spec({ members, changes: [] }) as ExperimentSpec;
    const round = roundFor(new Map(groups.map((group) => [group, 1])), checks);
    if (failing < 0) this.#pace = paceOf(round, plain?.processes ?? []);
    return { plain: spec, room: full?.started ?? MOST_PROCESSES, failing: sketches[failing] };
  }

  async run(seeds: readonly number[]): Promise<Outcome> {
    const { plain, room, failing } = await this.#probe();
    if (failing) return { tried: [], plain, fault: { seed: null, spec: await this.#shrink(failing) } };
    const tried = new Map<number, Tried>();
    const index = await this.lanes.findFirst(seeds, async (seed, lane) => {
      const [sketch, { name: theme }] = [generate(seed, this.subject, room), themeOf(seed, this.subject)];
      this.onProgress(`Workload ${seeds.indexOf(seed) + 1} of ${seeds.length}: ${theme}`);
      const spec = this.#spec(sketch);
      if (spec) tried.set(seed, { theme, spec, trial: await lane(spec) });
      return this.#holdsUp(sketch, lane);
    });
    const seed = seeds[index];
    const inOrder = seeds.slice(0, index < 0 ? undefined : index + 1).flatMap((one) => tried.get(one) ?? []);
    if (seed === undefined) return { tried: inOrder, plain };
    return { tried: inOrder, plain, fault: { seed, spec: await this.#shrink(generate(seed, this.subject, room)) } };
  }
}
