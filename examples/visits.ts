// Groups each user's page views into visits. A visit ends after 30 idle minutes.
import { createContext } from 'tsrdd';

interface View {
  user: string;
  time: Date;
  page: string;
}

const LONGEST_PAUSE = 30 * 60_000;

function* visitsOf(views: View[]): Generator<View[]> {
  let visit: View[] = [];
  for (const view of views.toSorted((a, b) => +a.time - +b.time)) {
    const previous = visit.at(-1);
    if (previous && +view.time - +previous.time > LONGEST_PAUSE) {
      yield visit;
      visit = [];
    }
    visit.push(view);
  }
  yield visit;
}

const sc = await createContext();
const visits = sc
  .textFile(`${import.meta.dirname}/data/views.log`)
  .map((line): View => {
    const [time, user, page] = line.split(' ');
    return { user, time: new Date(time), page };
  })
  .groupBy((view) => view.user)
  .flatMapValues(visitsOf)
  .sortByKey();

for await (const [user, visit] of visits) {
  console.log(user, visit[0].time.toISOString().slice(11, 16), visit.map((view) => view.page).join(' > '));
}
await sc.stop();
