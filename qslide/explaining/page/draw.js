// The four pictures.
const paint = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const colour = (rank) => `hsl(${(rank * 137.508) % 360} 55% ${52 + (rank % 3) * 10}%)`;
const number = (value) => Math.round(value).toLocaleString("en");

function surface(id) {
  const canvas = document.getElementById(id);
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  const em = 0.82 * parseFloat(getComputedStyle(canvas).fontSize);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `${em}px system-ui, sans-serif`;
  const box = (fill, ...place) => ((pen.fillStyle = fill), pen.fillRect(...place));
  const write = (fill, text, x, y, align = 0) => {
    const size = pen.measureText(text).width;
    pen.fillStyle = paint(fill);
    pen.fillText(text, Math.max(0, Math.min(width - size, x - align * size)), y);
  };
  const line = (stroke, points, thickness) => {
    [pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [paint(stroke), thickness, "round"];
    pen.beginPath();
    points.forEach((point) => pen.lineTo(...point));
    pen.stroke();
  };
  return { width, height, em, box, write, line };
}

function drawStrip({ block, search, found, measured }) {
  const { width, height, em, box, write } = surface("strip");
  const x = (position) => (position / trace.length) * width;
  const [top, tall, cell] = [1.9 * em, height - 3.6 * em, width / trace.strip.length];
  trace.strip.forEach((rank, at) => box(colour(rank), at * cell, top, cell + 0.6, tall));
  const [left, right] = block.window.map(x);
  box("rgb(255 255 255 / 0.8)", 0, top, left, tall);
  box("rgb(255 255 255 / 0.8)", right, top, width, tall);
  box(paint("ink"), left, top + tall + 2, right - left, 3);
  const [first, stop] = block.window;
  write("ink", `${trace.function ? "searched" : "window"}: ${number(first)} to ${number(stop - 1)}`, (left + right) / 2, height - 3, 0.5);
  for (const position of search.positions) {
    const size = measured && position === found ? 5 : 2.5;
    box(paint("marked"), x(position + 0.5) - size / 2, 1.25 * em, size, size > 3 ? tall + 0.65 * em : 0.6 * em);
  }
  const some = search.positions.length < search.marked ? `, ${search.positions.length} shown` : "";
  write("marked", `${number(search.marked)} marked${some} (only the simulator knows)`, (left + right) / 2, 0.9 * em, 0.5);
}

function drawAmplitudes(frame) {
  const { width, height, em, box, write } = surface("amplitudes");
  const { marked, other } = amplitudes(frame);
  const [count, states] = [frame.search.marked, frame.block.states];
  const [split, zero] = [0.36 * width, 0.66 * height];
  const unit = (zero - 1.4 * em) * Math.sqrt(Math.max(1, count));
  const bars = (fill, left, right, total, amplitude) => {
    const shown = Math.min(total, Math.floor((right - left) / 4));
    const pitch = Math.min(2.2 * em, (right - left) / shown);
    const tall = Math.max(1.4 * em - (height - zero), amplitude * unit);
    for (let at = 0; at < shown; at++) box(fill, left + at * pitch, zero, 0.72 * pitch, -tall);
  };
  bars(paint("marked"), 0, split - em, count, marked);
  bars(paint("faint"), split, width, states - count, other);
  box(paint("line"), 0, zero, width, 1);
  write("marked", count ? `${number(count)} marked` : "none marked", 0, em);
  write("faint", `${number(states - count)} others`, split, em);
  if (count) write("marked", `each ${marked.toFixed(3)}`, 0, height - 3);
  write("faint", `each ${other.toFixed(3)}`, split, height - 3);
}

function drawRace(now) {
  const { width, height, em, box, write, line } = surface("race");
  const most = Math.max(...Object.values(trace.race).map((points) => points.at(-1)[1]));
  const place = ([done, queries]) => [(done / trace.questions) * (width - 6), (height - 1.5 * em) * (1 - (0.97 * queries) / most)];
  const border = place([trace.window, 0]);
  if (!trace.function) {
    box("#f4f6f8", 0, 0, ...border);
    write("faint", "first window", 0, height - 3);
    write("faint", "sliding", width, height - 3, 1);
  }
  Object.entries(trace.race).forEach(([side, points], at) => write(side, `ends at ${number(points.at(-1)[1])}`, 4, (1.2 + 1.3 * at) * em));
  for (const [side, points] of Object.entries(trace.race)) {
    const head = [now, along(points, now, 0)];
    line(side, points.map(place), 0.6);
    line(side, [...points.filter(([done]) => done < now), head].map(place), 3.5);
    box(paint(side), place(head)[0] - 4, place(head)[1] - 4, 8, 8);
  }
}

function drawOutputs(written) {
  const { width, height, em, write, line } = surface("outputs");
  const counts = trace.outputs.map(([, count]) => count);
  const [least, most, last] = [Math.min(...counts), Math.max(...counts), trace.outputs.at(-1)[0]];
  const place = ([at, count]) => [3.5 * em + (at / (last || 1)) * (width - 3.5 * em), height - 5 - ((count - least) / (most - least || 1)) * (height - 10)];
  line("line", trace.outputs.map(place), 1.5);
  line("ink", trace.outputs.filter(([at]) => at < written).map(place), 2.5);
  write("faint", number(most), 0, em);
  write("faint", number(least), 0, height - 3);
}
