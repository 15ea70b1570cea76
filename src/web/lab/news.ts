// Follows the server: shows the verdict on the kernel, and starts afresh when a save has made a new one.
import { byId, setText } from '../../report/charts/dom.ts';
import { type News, SITE_FILES } from '../manifest.ts';

const ASK_EVERY_MS = 400;
/** The server may be started again. */
const RETRY_MS = 5000;

function show({ activity, problem, verdict }: News): void {
  byId('news').hidden = !activity && !problem && !verdict;
  setText('activity', activity ?? '');
  setText('problem', problem ?? '');
  byId('problem').hidden = !problem;
  byId('verdict').hidden = !verdict;
  if (!verdict) return;
  setText('verdict-line', verdict.line);
  setText('verdict-text', verdict.text);
  byId('verdict-line').className = /^\w*/.exec(verdict.line)?.[0].toLowerCase() ?? '';
}

/** `disk` is the checksum of the one that runs in this page. */
export async function followNews(disk: string): Promise<void> {
  let last: News = { disk };
  for (;;) {
    const news = await fetch(SITE_FILES.news)
      .then((response) => response.json() as Promise<News>)
      .catch(() => undefined);
    if (news && news.disk !== disk) return location.reload();
    last = news ?? { ...last, activity: 'The server has stopped, so saves are no longer followed.' };
    show(last);
    await new Promise((done) => setTimeout(done, news ? ASK_EVERY_MS : RETRY_MS));
  }
}
