// The trace as a line of frames, and Grover's law.
//
// A round of j iterations has 2j + 2 steps: the start, a sign flip and a reflection for each
// iteration, and the measurement. A block with questions has one more frame, in which it has settled
// them all. One last frame shows the end of the run.
const trace = JSON.parse(document.getElementById("trace").textContent);
const namedAnswer = (values) => Object.fromEntries(trace.answer_fields.map((name, at) => [name, values[at]]));
for (const block of trace.blocks) block.answers = block.answers.map(namedAnswer);

let frameCount = trace.pairs ? trace.pairs.moves.length : 0;
const rounds = [];
for (const block of trace.blocks) {
  for (const search of block.searches) {
    let queries = search.queries_before;
    search.rounds.forEach((iterations, round) => {
      const times = search.batches?.[round][0] ?? 1; // a count runs each round several times
      const cost = times * block.reads * (2 * iterations + 1) + (search.checks?.[round][0] ?? 0);
      rounds.push({ block, search, round, iterations, cost, queries, first: frameCount });
      queries += cost;
      frameCount += 2 * iterations + 2;
    });
  }
  if (block.answers.length) frameCount += 1;
}
const lastFrame = frameCount;

// The frames at which a search or a count's batch ends or a block settles, and the last.
const answerFrames = rounds.flatMap(({ block, search, round, iterations, first }) => {
  if (round + 1 < search.rounds.length && !search.batches) return [];
  const measured = first + 2 * iterations + 1;
  const settles = block.answers.length && search === block.searches.at(-1);
  return settles ? [measured, measured + 1] : [measured];
});
answerFrames.push(lastFrame);

function openingFrame() {
  const { block, search, round } = trace.opening;
  const opening = trace.blocks[block].searches[search];
  return rounds.find((each) => each.search === opening && each.round === round)?.first ?? 0;
}

function frameAt(index) {
  const ended = index === lastFrame;
  const at = Math.min(index, lastFrame - 1);
  const total = trace.race.quantum.at(-1)[1];
  if (trace.pairs) return { ended, block: trace.blocks[0], step: at, queries: ended ? total : trace.pairs.moves[at].queries };
  let [low, high] = [0, rounds.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (rounds[middle].first <= at) low = middle;
    else high = middle;
  }
  const { block, search, round, iterations, cost, queries, first } = rounds[low];
  const settled = at - first > 2 * iterations + 1;
  const step = settled ? 2 * iterations + 1 : at - first;
  const loads = block.attempt ? 1 + 2 * Math.floor(step / 2) : 2 * Math.ceil(step / 2);
  const spent = step > 2 * iterations ? cost : block.reads * loads;
  const succeeds = step > 2 * iterations && round === search.rounds.length - 1 && search.at !== null;
  const marks = marksOf(block, search);
  return {
    ended, settled, block, search, round, iterations, step, marks, cost,
    states: block.states,
    size: block.size,
    queries: ended ? total : settled ? block.queries_before + block.queries : queries + spent,
    found: succeeds ? (knowsMarks(search) ? indexOf(block, search.at) : 0) : null,
  };
}

// A search numbers its states from 0, and may jump over some positions.
const positionOf = ({ searched, skipped }, index) => searched[0] + index + (searched[0] + index >= skipped[0] ? skipped[1] - skipped[0] : 0);
const indexOf = ({ searched, skipped }, position) => position - searched[0] - (position >= skipped[1] ? skipped[1] - skipped[0] : 0);

// The one or two ranges of positions that a block searches.
function searchedPieces({ searched, skipped }) {
  const pieces = skipped[0] < skipped[1] ? [[searched[0], skipped[0]], [skipped[1], searched[1]]] : [searched];
  return pieces.filter(([first, stop]) => first < stop);
}

// The marked states. Where the page lacks the values, it takes the first so many.
const knowsMarks = ({ runs, positions, marked }) => Boolean(runs) || positions.length === marked;
let known = {};
function marksOf(block, search) {
  if (!search.runs && knowsMarks(search)) return new Set(search.positions.map((position) => indexOf(block, position)));
  if (known.search !== search) {
    const all = Array.from({ length: search.runs ? block.size : search.marked }, (_, index) => index);
    const isHeld = (rank) => search.runs.some(([low, high]) => low <= rank && rank <= high);
    known = { search, marks: new Set(search.runs ? all.filter((index) => isHeld(trace.ranks[positionOf(block, index)])) : all) };
  }
  return known.marks;
}

const stageOf = ({ step, iterations }) => (step === 0 ? "prepare" : step > 2 * iterations ? "measure" : step % 2 ? "flip" : "reflect");
const startAngle = ({ marks, states, search }) => search?.angle ?? Math.asin(Math.sqrt(marks.size / states));
const chanceAfter = (view, iterations) => Math.sin((2 * iterations + 1) * startAngle(view)) ** 2;

// The state's angle from the unmarked states, in units of the start's. A flip negates it.
function turns({ step, iterations }) {
  const done = Math.min(step, 2 * iterations);
  return done % 2 ? -done : done + 1;
}

// The state as its two coordinates: along the unmarked states, and along the marked ones.
function stateOf(view) {
  const angle = turns(view) * startAngle(view);
  return [Math.cos(angle), Math.sin(angle)];
}

function amplitudes({ marks, states }, [unmarked, marked]) {
  const others = states - marks.size;
  const each = { marked: marks.size ? marked / Math.sqrt(marks.size) : 0, other: others ? unmarked / Math.sqrt(others) : 0 };
  return { ...each, mean: (marks.size * each.marked + others * each.other) / states };
}

// The height at `at` of a line through `points`.
function along(points, at) {
  const next = points.findIndex(([x]) => x >= at);
  if (next <= 0) return points.at(next)[1];
  const [[left, low], [right, high]] = [points[next - 1], points[next]];
  return low + ((at - left) / (right - left)) * (high - low);
}

// The number and the value of the last output so far, or null while the first window is counted.
function lastOutput({ block, settled, ended }) {
  if (ended) return trace.outputs.points.at(-1).slice(0, 2);
  return settled ? block.output_after : block.output_before;
}

// How far the run has come, in questions.
function progress({ block, queries, ended }) {
  const share = (queries - block.queries_before) / block.queries;
  return ended ? trace.questions : block.span[0] + share * (block.span[1] - block.span[0]);
}
