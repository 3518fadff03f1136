// The pictures of the whole run: the race and the outputs.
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

function drawOutputs(latest) {
  const { width, height, em, write, line, dot } = surface("outputs");
  const { points } = trace.outputs;
  const counts = points.flatMap(([, own, right]) => [own, right]);
  const [least, most, last] = [Math.min(...counts), Math.max(...counts), points.at(-1)[0]];
  const place = (at, count) => [3.5 * em + (at / (last || 1)) * (width - 3.5 * em - 4), height - 5 - ((count - least) / (most - least || 1)) * (height - 10)];
  line("line", points.map(([at, own]) => place(at, own)), 1.5);
  if (trace.outputs.wrong) line("faint", points.map(([at, , right]) => place(at, right)), 1.5, [5, 4]);
  const done = latest ? [...points.filter(([at]) => at < latest[0]), latest] : [];
  line("ink", done.map(([at, own]) => place(at, own)), 2.5);
  done.slice(-1).forEach(([at, own]) => dot("ink", place(at, own), 4));
  points.forEach(([at, own, right]) => own !== right && dot("wrong", place(at, own), 3));
  write("faint", number(most), 0, em);
  write("faint", number(least), 0, height - 3);
}
