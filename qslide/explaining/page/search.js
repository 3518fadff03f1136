// The pictures of one search: its amplitudes, its state in the plane, and its chance by iteration.
const before = (view) => stateOf({ ...view, step: view.step - 1 });
const decimals = (amplitude) => Number(amplitude.toFixed(12)).toFixed(3).replace("-0.000", "0.000").replace("-", "−");
const isMoving = (view) => ["flip", "reflect"].includes(stageOf(view));

// Where each state's bar begins. Much padding is drawn narrower, to leave the room to the positions.
function barsAcross({ states, size }, width) {
  const forPadding = width * Math.min(0.2, (states - size) / states);
  const pitch = (width - forPadding) / size;
  const x = (at) => (at <= size ? at * pitch : size * pitch + ((at - size) / (states - size)) * forPadding);
  return { pitch, x };
}

function drawAmplitudes(view, state) {
  const { width, height, em, widthOf, box, write, line } = surface("amplitudes");
  const { marks, states, size } = view;
  const { pitch, x } = barsAcross(view, width);
  const [top, bottom] = [1.6 * em, height - 1.5 * em];
  const zero = (top + bottom) / 2;
  const fewer = Math.min(marks.size, states - marks.size);
  const unit = (zero - top) * (fewer ? Math.sqrt(fewer) : Math.sqrt(states) / 2);
  const apart = pitch >= 4;
  const bar = (fill, from, to, amplitude) => {
    const wide = Math.max(3, (x(to) - x(from)) * (apart ? 0.76 : 1));
    box(fill, (x(from) + x(to) - wide) / 2, zero, wide, -amplitude * unit);
  };
  const bars = ({ marked, other }, fills) => {
    if (!apart) [[fills[1], 0, size], [fills[2], size, states]].forEach(([fill, from, to]) => to > from && bar(fill, from, to, other));
    for (let at = 0; apart && at < states; at++) if (!marks.has(at)) bar(fills[at < size ? 1 : 2], at, at + 1, other);
    marks.forEach((at) => bar(fills[0], at, at + 1, marked));
  };
  box("page", size * pitch, top, width, bottom - top);
  if (isMoving(view)) bars(amplitudes(view, before(view)), ["ghost", "ghost", "ghost"]);
  bars(amplitudes(view, state), ["marked", "bar", "padding"]);
  box("faint", 0, zero, width, 1);
  if (isMoving(view)) {
    const { mean } = amplitudes(view, stateOf(view));
    line("quantum", [[0, zero - mean * unit], [width, zero - mean * unit]], 2, [6, 4]);
    write("quantum", `- - mean ${decimals(mean)}`, width / 2, width > 36 * em ? em : bottom - 4, 0.5);
  }
  if (view.found !== null) {
    const [middle, half] = [(x(view.found) + x(view.found + 1)) / 2, Math.max(4, pitch / 2)];
    line("ink", rectangle(middle - half, top, 2 * half, bottom - top), 2);
  }
  const each = (count, amplitude) => (count ? `, each ${decimals(amplitude)}` : "");
  const end = amplitudes(view, stateOf(view));
  write("marked", `${number(marks.size)} marked${each(marks.size, end.marked)}`, 0, em);
  write("faint", `${number(states - marks.size)} unmarked${each(states - marks.size, end.other)}`, width, em, 1);
  const padding = size < states ? widthOf("padding") + em : 0;
  if (padding) write("faint", "padding", (x(size) + width) / 2, height - 4, 0.5);
  if (view.search && !knowsMarks(view.search)) return write("faint", "the marked states are drawn first", 0, height - 4);
  const name = (at) => number(view.block ? positionOf(view.block, at) : at);
  const stride = Math.ceil(((apart ? 1.2 : 3) * widthOf(name(size - 1))) / pitch);
  for (let at = 0; at < size; at += stride) {
    if ((at + 0.5) * pitch + widthOf(name(at)) / 2 <= width - padding + 1) write("faint", name(at), (at + 0.5) * pitch, height - 4, 0.5);
  }
}

function drawPlane(view, state) {
  const { width, height, em, write, line, dot } = surface("plane");
  const radius = Math.max(1, Math.min(width / 2 - 6, height / 2 - 1.5 * em));
  const place = ([x, y]) => [width / 2 + radius * x, height / 2 - radius * y];
  const towards = (angle, length = 1) => place([length * Math.cos(angle), length * Math.sin(angle)]);
  const diameter = (stroke, angle, ...look) => line(stroke, [towards(angle), towards(angle, -1)], ...look);
  const [stage, start, centre] = [stageOf(view), startAngle(view), place([0, 0])];
  line("line", circle(centre, radius), 1.5);
  diameter("line", Math.PI / 2, 1);
  diameter(...(stage === "flip" ? ["quantum", 0, 2, [6, 4]] : ["line", 0, 1]));
  diameter(stage === "reflect" ? "quantum" : "faint", start, stage === "reflect" ? 2 : 1, [6, 4]);
  if (isMoving(view)) line("ghost", [centre, place(before(view))], 5);
  line("marked", [centre, place([0, state[1]])], 5);
  line("ink", [centre, place(state)], 3);
  dot("ink", place(state), 5);
  write("marked", "marked", width / 2, height / 2 - radius - 0.5 * em, 0.5);
  write("faint", "unmarked", width / 2 + radius - 6, height / 2 + (state[1] < 0 ? -0.5 : 1.1) * em, 1);
  const degrees = turns(view) * start * DEGREES;
  write("ink", `angle ${turns(view)}a = ${degrees.toFixed(1)}°`.replace(/\b1a/, "a").replaceAll("-", "−"), width / 2, height / 2 + radius + 1.2 * em, 0.5);
}

function drawChances(view) {
  const { width, height, em, write, line, dot } = surface("chances");
  const start = startAngle(view);
  const most = Math.max(4, view.iterations + 1, start ? Math.ceil(Math.PI / 2 / start) : 0);
  const [left, top, bottom] = [3 * em, 1.6 * em, height - 2.7 * em];
  const place = (iterations) => [left + (iterations / most) * (width - left - 8), bottom - chanceAfter(view, iterations) * (bottom - top)];
  [[top, "100%"], [bottom, "0%"]].forEach(([y, text]) => {
    line("line", [[left, y], [width, y]], 1);
    write("faint", text, left - 6, y + 0.35 * em, 1);
  });
  line("ghost", Array.from({ length: 401 }, (_, at) => place((at * most) / 400)), 2);
  for (let at = 0; most <= 40 && at <= most; at++) dot("bar", place(at), 2.5);
  const [planned] = place(view.iterations);
  line("faint", [[planned, top], [planned, bottom]], 1, [3, 3]);
  dot("marked", place(Math.min(view.step >> 1, view.iterations)), 6);
  const clearEnds = [0, most].filter((end) => Math.abs(place(end)[0] - planned) > 1.5 * em);
  for (const at of [view.iterations, ...clearEnds]) write("faint", number(at), place(at)[0], bottom + 1.2 * em, 0.5);
  write("marked", "chance of success", (left + width) / 2, em, 0.5);
  write("faint", "iterations", (left + width) / 2, height - 4, 0.5);
}

// Draw a view. With `glide`, a flip or a reflection moves there from the step before.
let gliding = 0;
function drawSearch(view, glide) {
  cancelAnimationFrame(gliding);
  drawChances(view);
  const [to, began] = [stateOf(view), performance.now()];
  const from = glide && isMoving(view) && !matchMedia("(prefers-reduced-motion)").matches ? before(view) : to;
  const draw = () => {
    const share = from === to ? 1 : Math.min(1, (performance.now() - began) / 350);
    const state = to.map((end, at) => from[at] + (end - from[at]) * share * (2 - share));
    drawAmplitudes(view, state);
    drawPlane(view, state);
    if (share < 1) gliding = requestAnimationFrame(draw);
  };
  draw();
}
