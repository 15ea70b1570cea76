// What one student handed in, read and set apart from who they are.
import { type Entry, readEntry } from '../archive/entries.ts';
import { digest } from '../build/cache.ts';
import { InputError } from '../errors.ts';
import type { Experiment } from '../experiment/experiment.ts';
import { readSolution, type SolutionFiles } from '../solution/files.ts';
import { decodeText } from '../text/decode.ts';
import type { Join } from '../workload/join.ts';
import { isJoinFile, studentsJoin } from './joins.ts';
import { SUBMISSION, type Submission } from './submissions.ts';

const LARGEST_NOTE = 2 ** 20;
const NOTE_LENGTH = 300;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'", nbsp: ' ' };

export interface Work {
  readonly content: SolutionFiles | InputError;
  /** No name is part of it, so identical submissions share their runs. */
  readonly hash: string;
  readonly join?: Join | undefined;
  readonly marks: readonly string[];
}

/** The words and links of a page that the platform made. They are only ever shown as text. */
function wordsOn(page: string): string {
  return page
    .replace(/^.*<body[^<>]*>/is, '')
    .replace(/<a\s[^<>]*>/gi, (tag) => ` ${/href="([^"]*)"/i.exec(tag)?.[1] ?? ''} `)
    .replace(/<[^<>]*>/g, ' ')
    .replace(/&(#?\w+);/g, (entity, name: string) => ENTITIES[name] ?? entity)
    .replace(/\s+/g, ' ')
    .trim();
}

function noteMarks(entry: Entry): string[] {
  const lead = 'The student also typed a note, which was not graded';
  if (entry.refused || entry.size > LARGEST_NOTE) return [`${lead}.`];
  const words = wordsOn(decodeText(readEntry(entry, SUBMISSION)));
  return words ? [`${lead}: "${words.slice(0, NOTE_LENGTH)}${words.length > NOTE_LENGTH ? '…' : ''}"`] : [];
}

/** `joined` are the experiments for which the student's join is wanted. */
export function readWork(submission: Submission, joined: readonly Experiment[] = []): Work {
  try {
    const { uploaded, typed } = submission.list();
    const all = readSolution(uploaded, SUBMISSION);
    const { join, marks } = studentsJoin(joined.length > 0 ? all.files.filter(isJoinFile) : [], joined);
    const content = { ...all, files: all.files.filter((file) => !isJoinFile(file)) };
    const parts = content.files.flatMap(({ name, bytes, onDisk = '' }) => [name, onDisk, bytes]);
    const hash = parts.reduce<string>((before, part) => digest(before, part), JSON.stringify(content.leftOut));
    return { content, hash, join, marks: [...content.doubts, ...marks, ...typed.flatMap(noteMarks)] };
  } catch (error) {
    if (error instanceof InputError) return { content: error, hash: error.message, marks: [] };
    throw error;
  }
}
