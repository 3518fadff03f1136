// The input as a strip of cells, with the parts of it that a frame is about.
//
// A short input shows its values. On a narrow screen it takes several rows, so that they stay legible.
// A value that is too long for its cell is cut short, and shows when the mouse rests on it.
const MOST_ROWS = 12;
const CUT_CELL = 3.5; // ems for a value, where the rows cannot hold all values whole

function stripLayout() {
  const { width, em, widthOf } = surface("strip");
  const cells = trace.ranks.length;
  const single = { rows: 1, inRow: cells, labels: null, rowHeight: 5.9 * em };
  if (!trace.is_labelled) return single;
  const rowsFor = (wide) => Math.ceil(cells / Math.max(1, Math.floor(width / (wide + 3))));
  const mostRows = isOneScreen() ? 1 : MOST_ROWS;
  const forPositions = widthOf(`${cells}`);
  if (rowsFor(forPositions) > mostRows) return single;
  const values = trace.ranks.map((rank) => trace.labels[rank]);
  const wholeRows = rowsFor(Math.max(forPositions, ...values.map(widthOf)));
  const rows = wholeRows <= mostRows ? wholeRows : Math.min(mostRows, rowsFor(CUT_CELL * em));
  const inRow = Math.ceil(cells / rows);
  const labels = values.map((value) => shortened(value, (text) => widthOf(text) <= width / inRow - 2));
  return { rows: Math.ceil(cells / inRow), inRow, labels, rowHeight: (rows > 1 ? 6.3 : 5.9) * em };
}

function shortened(text, fits) {
  if (fits(text)) return text;
  const letters = [...text];
  const cut = () => `${letters.join("")}…`;
  while (letters.length > 1 && !fits(cut())) letters.pop();
  return cut();
}

// What to show of a frame. `above` and `below` are named spans of positions, and all outside
// `clear` is dimmed. `ticks` and `outlined` are single positions.
function stripParts(frame) {
  if (trace.pairs) return walkStripParts(frame);
  const { block, search, marks, found, ended, settled } = frame;
  const span = (name, fill, [first, stop]) => ({ name, fill, first, stop });
  const parts = { above: [], below: [], clear: [], ticks: [], outlined: [] };
  if (block.kind === "candidates") return { ...parts, clear: [[0, trace.length]], outlined: found === null ? [] : search.looks_at };
  const moving = movingSpans(block);
  if (trace.counts_values) {
    const counted = countedSpan(frame);
    parts.above.push(span("window", "ink", counted));
    parts.clear.push(counted);
    if (ended) return parts;
  }
  const below = [
    span("leave", "leaves", moving.leaves),
    ...searchedPieces(block).map((piece) => span("searched", "quantum", piece)),
    span("enter", "enters", moving.enters),
  ];
  parts.below = below.filter(({ first, stop }) => first < stop);
  parts.clear.push(...parts.below.map(({ first, stop }) => [first, stop]));
  if (settled) return parts;
  const marked = search.runs ? [...marks].map((index) => positionOf(block, index)) : search.positions;
  parts.ticks = marked.map((position) => ["marked", position]);
  if (found !== null) parts.outlined = [search.at, ...answeredBy(frame).map((answer) => answer.position)];
  return parts;
}

// The positions whose count is known. Between two windows, one has left and the next has not yet entered.
function countedSpan({ block, settled, ended }) {
  if (ended) return [trace.length - trace.window, trace.length];
  if (block.phase !== "blocks" || !block.answers.length) return block.window;
  const { leaves, enters } = movingSpans(block);
  return settled ? [leaves[1], enters[1]] : [leaves[0], enters[0]];
}

// The positions that leave and enter the window in a block.
function movingSpans({ phase, questions, answers }) {
  const none = [0, 0];
  if (!answers.length || answers[0].role === "occurs") return { leaves: none, enters: none };
  if (phase !== "blocks") return { leaves: none, enters: questions };
  const asked = questions.map((question) => question - trace.window);
  return {
    leaves: asked.map((count) => Math.ceil(count / 2)),
    enters: asked.map((count) => trace.window + Math.floor(count / 2)),
  };
}

function drawStrip(frame) {
  const { rows, inRow, labels, rowHeight } = stripLayout();
  element("strip").style.height = `${rows * rowHeight}px`;
  const tools = surface("strip");
  const { width, em, box, write, line } = tools;
  const parts = stripParts(frame);
  const positionsInRow = rows === 1 ? trace.length : inRow;
  const pitch = width / positionsInRow;
  const tall = 1.7 * em;
  const rowOf = (position) => Math.floor(position / positionsInRow);
  const left = (position) => (position % positionsInRow) * pitch;
  const top = (position) => rowOf(position) * rowHeight + 1.5 * em;
  element("strip").onmousemove = ({ offsetX, offsetY, target }) => {
    const at = Math.floor(offsetY / rowHeight) * positionsInRow + Math.floor(offsetX / pitch);
    target.title = trace.is_labelled && at in trace.ranks ? `position ${at}: ${trace.labels[trace.ranks[at]]}` : "";
  };

  const stride = Math.ceil(trace.ranks.length / 2048);
  const positionsInCell = trace.length / trace.ranks.length;
  for (let cell = 0; cell < trace.ranks.length; cell += stride) {
    const at = cell * positionsInCell;
    const wide = stride * positionsInCell * pitch + (labels ? -1 : 0.6);
    const isClear = parts.clear.some(([first, stop]) => first <= at && at < stop);
    box(colour(trace.ranks[cell]), left(at), top(at), wide, tall);
    if (labels) write("#1b1f24", labels[cell], left(at) + pitch / 2, top(at) + 1.2 * em, 0.5, pitch - 2);
    if (!isClear) box("veil", left(at), top(at), wide + 1, tall);
  }

  const ticked = new Set(parts.ticks.map(([, position]) => position));
  for (const [fill, at] of parts.ticks) {
    const wide = Math.max(3, pitch - 1);
    box(fill, left(at) + (pitch - wide) / 2, top(at) + tall + 1, wide, 1.05 * em);
  }
  labels?.forEach((_, at) => {
    write(ticked.has(at) ? "card" : "faint", `${at}`, left(at) + pitch / 2, top(at) + tall + 0.95 * em, 0.5);
  });
  for (const at of parts.outlined.filter((position) => position !== null)) {
    const half = Math.max(4, pitch / 2);
    line("ink", rectangle(left(at) + pitch / 2 - half, top(at), 2 * half, tall), 3);
  }

  // A span has a bar in each row that it reaches, and its name in the row with most of it.
  const drawSpans = (spans, barAt, nameAt) => {
    const names = Array.from({ length: rows }, () => []);
    for (const span of spans) {
      const pieces = [];
      for (let row = rowOf(span.first); row <= rowOf(span.stop - 1); row++) {
        const first = Math.max(span.first, row * positionsInRow);
        const stop = Math.min(span.stop, (row + 1) * positionsInRow);
        pieces.push({ row, x: left(first), wide: Math.max(3, (stop - first) * pitch - 1) });
      }
      pieces.forEach(({ row, x, wide }) => box(span.fill, x, row * rowHeight + barAt, wide, 3));
      const { row, x, wide } = pieces.reduce((one, other) => (other.wide > one.wide ? other : one));
      names[row].push({ ...span, middle: x + wide / 2 });
    }
    names.forEach((named, row) => writeSideBySide(tools, named, row * rowHeight + nameAt));
  };
  drawSpans(parts.above, 1.5 * em - 5, 0.95 * em);
  drawSpans(parts.below, 4.45 * em, 5.65 * em);
}

// Write each span's name near its middle, moved as far as it takes to clear its neighbours.
function writeSideBySide({ width, em, widthOf, write }, spans, y) {
  let texts = spans.map((span) => `${span.name}: ${reach([span.first, span.stop])}`);
  if (widthOf(texts.join("")) + em * (texts.length - 1) > width) texts = spans.map((span) => span.name);
  const widths = texts.map(widthOf);
  let free = 0;
  spans.forEach((span, at) => {
    const forTheRest = widths.slice(at + 1).reduce((sum, wide) => sum + wide + em, 0);
    const x = Math.max(free, Math.min(span.middle - widths[at] / 2, width - forTheRest - widths[at]));
    write(span.fill, texts[at], x, y);
    free = x + widths[at] + em;
  });
}
