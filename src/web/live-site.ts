// A site that changes while it is served. Its page learns of that from the news.
import { digest } from '../build/cache.ts';
import { type LabSetup, type News, SITE_FILES } from './manifest.ts';
import { HOME_PAGE, type Site } from './site.ts';

export class LiveSite {
  readonly files = new Map<string, Uint8Array | string>();
  hasExercise = false;
  #news: News = { disk: '' };

  constructor(site: Site) {
    this.replace(site);
  }

  replace(site: Site): void {
    for (const [name, contents] of site) this.files.set(name, contents);
    const setup = JSON.parse(String(site.get(SITE_FILES.setup))) as LabSetup;
    // A save that leaves all of these as they were does not restart the guest.
    const disk = digest(...[SITE_FILES.disk, SITE_FILES.setup, HOME_PAGE].map((name) => site.get(name) ?? ''));
    this.files.set(SITE_FILES.setup, JSON.stringify({ ...setup, liveDisk: disk }));
    this.hasExercise = setup.exercise !== undefined;
    this.tell({ disk, problem: undefined });
  }

  tell(news: Partial<News>, report?: Uint8Array): void {
    this.#news = { ...this.#news, ...news };
    this.files.set(SITE_FILES.news, JSON.stringify(this.#news));
    if (report) this.files.set(SITE_FILES.report, report);
  }
}
