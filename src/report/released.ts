// The names by which the pages still import exercise.ts.
import type { ErrorReport, Result } from '../judge/verdict.ts';

export { groupTitle, type ResultWithRounds as CurrentResult, withRounds as currentResult } from './exercise.ts';
export type Ending = Result | ErrorReport;
