// The pictures of the whole run: the input, the race, the outputs, and a walk's chances.
function drawStrip({ block, search, marks, found, ended }) {
  const { width, height, em, widthOf, box, write } = surface("strip");
  const x = (position) => (position / trace.length) * width;
  const [top, tall, cell] = [2 * em, height - 4.5 * em, width / trace.ranks.length];
  const labels = trace.ranks.length <= 128 ? trace.ranks.map((rank) => trace.labels[rank]) : [];
  const legible = labels.length && labels.every((label) => widthOf(label) < cell - 2);
  const stride = Math.ceil(trace.ranks.length / 2048);
  for (let at = 0; at < trace.ranks.length; at += stride) {
    box(colour(trace.ranks[at]), at * cell, top, stride * cell + (legible ? -1 : 0.6), tall);
    if (legible) write("#1b1f24", labels[at], (at + 0.5) * cell, top + tall / 2 + 0.35 * em, 0.5);
  }
  const bracket = (fill, [first, stop], y, name, textAt) => {
    box(fill, x(first), y, x(stop - first), 3);
    write(fill, `${name}: ${number(first)} to ${number(stop - 1)}`, x((first + stop) / 2), textAt, 0.5);
  };
  const tick = (position, size) => box("marked", x(position + 0.5) - size / 2, top + tall, size, 0.75 * em);
  if (trace.pairs) return trace.pairs.pair.forEach((position) => ended && (tick(position, 5), write("marked", number(position), x(position + 0.5), height - 0.6 * em, 0.5)));
  const sliding = ended && trace.counts_values;
  const window = sliding ? [trace.length - trace.window, trace.length] : block.window;
  const [left, right] = sliding ? window : [Math.min(window[0], block.searched[0]), Math.max(window[1], block.searched[1])];
  [[0, left], [right, trace.length], ...(sliding ? [] : [block.skipped])].forEach(([from, to]) => box("veil", x(from), top, x(to - from) + (to > from), tall));
  if (trace.counts_values) bracket("ink", window, top - 6, "window", em);
  if (sliding) return;
  bracket("quantum", block.searched, top + tall + 0.9 * em, "searched", height - 3);
  const marked = search.runs ? [...marks].map((index) => positionOf(block, index)) : search.positions;
  marked.forEach((position) => tick(position, Math.max(2.5, 0.6 * x(1))));
  if (found !== null) [top - 0.5 * em, top + tall].forEach((y) => box("ink", x(search.at + 0.5) - Math.max(3, 0.3 * x(1)), y, Math.max(6, 0.6 * x(1)), 0.5 * em));
}

function drawRace(now) {
  const { width, height, em, box, write, line, dot } = surface("race");
  const most = Math.max(...Object.values(trace.race).map((points) => points.at(-1)[1]));
  const place = ([done, queries]) => [5 + (done / trace.questions) * (width - 10), 5 + (height - 1.5 * em - 10) * (1 - queries / most)];
  if (trace.counts_values) {
    box("page", 0, 0, place([trace.window, 0])[0], height - 1.5 * em);
    write("faint", "first window", 0, height - 3);
    if (trace.questions > trace.window) write("faint", "sliding", width, height - 3, 1);
  }
  Object.entries(trace.race).forEach(([side, points], at) => {
    const head = [now, along(points, now)];
    write(side, `ends at ${number(points.at(-1)[1])}`, 4, (1.2 + 1.3 * at) * em);
    line(side, points.map(place), 0.7);
    line(side, [...points.filter(([done]) => done < now), head].map(place), 3.5);
    dot(side, place(head), 5);
  });
}

function drawOutputs(written) {
  const { width, height, em, write, line, dot } = surface("outputs");
  const { points } = trace.outputs;
  const counts = points.flatMap(([, own, right]) => [own, right]);
  const [least, most, last] = [Math.min(...counts), Math.max(...counts), points.at(-1)[0]];
  const place = (at, count) => [3.5 * em + (at / (last || 1)) * (width - 3.5 * em - 4), height - 5 - ((count - least) / (most - least || 1)) * (height - 10)];
  line("line", points.map(([at, own]) => place(at, own)), 1.5);
  if (trace.outputs.wrong) line("faint", points.map(([at, , right]) => place(at, right)), 1.5, [5, 4]);
  const done = points.filter(([at]) => at < written);
  line("ink", done.map(([at, own]) => place(at, own)), 2.5);
  done.slice(-1).forEach(([at, own]) => dot("ink", place(at, own), 4));
  points.forEach(([at, own, right]) => own !== right && dot("wrong", place(at, own), 3));
  write("faint", number(most), 0, em);
  write("faint", number(least), 0, height - 3);
}

function drawSteps(step) {
  const { width, height, em, write, line, dot } = surface("steps");
  const { steps, epsilon } = trace.pairs;
  const [size, spent] = [trace.length, steps.at(-1)[0]];
  const most = Math.max(spent, Math.min(size, 12 * spent));
  const [left, top, bottom] = [3.2 * em, 1.8 * em, height - 2.8 * em];
  const place = ([queries, chance]) => [left + (queries / most) * (width - left - 8), bottom - chance * (bottom - top)];
  for (const chance of [0, 0.5, 1]) {
    line("line", [place([0, chance]), place([most, chance])], 1);
    write("faint", `${100 * chance}%`, left - 6, place([0, chance])[1] + 0.35 * em, 1);
  }
  const classical = (reads) => [reads, Math.min(1, (reads * Math.max(0, reads - 1)) / (size * (size - 1)))];
  line("classical", Array.from({ length: 201 }, (_, at) => place(classical((at * most) / 200))), 2.5);
  const curve = [[0, 0], ...steps];
  line("quantum", curve.map(place), 0.8);
  line("quantum", curve.slice(0, step + 2).map(place), 3.5);
  const [queries, chance] = steps[step];
  line("faint", [place([queries, 0]), place([queries, 1])], 1, [3, 3]);
  dot("classical", place(classical(queries)), 5.5);
  dot("quantum", place([queries, chance]), 5.5);
  write("quantum", `at least ${+(100 * (1 - epsilon)).toPrecision(6)}% after ${number(spent)}`, place([spent, 1])[0], em, 0.5);
  new Set([0, Math.min(size, most), spent]).forEach((at) => write("faint", number(at), place([at, 0])[0], bottom + 1.2 * em, 0.5));
  write("faint", "queries", (left + width) / 2, height - 4, 0.5);
}
