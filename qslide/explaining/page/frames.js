// The trace as a list of frames: one after each iteration, and one for each measurement.
const trace = JSON.parse(document.getElementById("trace").textContent);

const frames = trace.blocks.flatMap((block) =>
  block.searches.flatMap((search) => {
    let queries = search.queries_before;
    return search.rounds.flatMap(([iterations, chance, found], round) => {
      const shared = { block, search, round, iterations, chance, found };
      const stride = Math.ceil((iterations + 1) / 32); // a very long round skips some
      const own = [];
      for (let done = 0; done < iterations; done += stride) {
        own.push({ ...shared, done, measured: false, queries: queries + 2 * done });
      }
      own.push({ ...shared, done: iterations, measured: false, queries: queries + 2 * iterations });
      queries += 2 * iterations + 1;
      own.push({ ...shared, done: iterations, measured: true, queries });
      return own;
    });
  }),
);

// Grover's law: the state turns by the same angle in each iteration.
function amplitudes({ block, search, done }) {
  const turned = (2 * done + 1) * Math.asin(Math.sqrt(search.marked / block.states));
  const others = block.states - search.marked;
  return {
    marked: search.marked ? Math.sin(turned) / Math.sqrt(search.marked) : 0,
    other: others ? Math.cos(turned) / Math.sqrt(others) : 0,
    chance: Math.sin(turned) ** 2,
  };
}

// The value at `at` on a line through `points`, which rise in their coordinate `by`.
function along(points, at, by) {
  const next = Math.max(1, points.findIndex((point) => point[by] >= at));
  const [one, two] = at > points.at(-1)[by] ? points.slice(-2) : [points[next - 1], points[next]];
  const share = (at - one[by]) / (two[by] - one[by] || 1);
  return one[1 - by] + share * (two[1 - by] - one[1 - by]);
}

// How far the run has come, in questions.
function progress({ block, queries }) {
  const share = (queries - block.queries_before) / block.queries;
  return block.span[0] + share * (block.span[1] - block.span[0]);
}
