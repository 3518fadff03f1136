// A search of the reader's own. It begins as a copy of the recorded one, and changes no count.
let own = null;
const MOST_ITERATIONS = 9999;
const MOST_STATES = 65536;
const inView = () => own ?? frameAt(current);

// Apply a change to the reader's search, and show the state just before the measurement.
function experiment(change) {
  play(false);
  const { block, marks, states, size, iterations } = inView();
  own = { block, marks: new Set(marks), states, size, iterations, found: null };
  change(own);
  stepOwn(2 * own.iterations, false);
}

function stepOwn(step, glide) {
  own.step = within(step, 0, 2 * own.iterations + 1);
  own.found = stageOf(own) === "measure" ? measured(own) : null;
  say("refusal", "");
  render(glide);
}

// Draw a state by its probability.
function measured(view) {
  const { marked, other } = amplitudes(view, stateOf(view));
  let left = Math.random();
  for (let at = 0; at < view.states; at++) if ((left -= (view.marks.has(at) ? marked : other) ** 2) < 0) return at;
  return view.states - 1;
}

// Say why a change cannot be made, and leave the search as it is.
function refuse(reason) {
  play(false);
  say("refusal", reason);
  render();
  element("refusal").scrollIntoView({ block: "nearest" });
}

const isWhole = (value, least, most) => Number.isInteger(value) && least <= value && value <= most;
const toggle = (index) => experiment(({ marks }) => marks.delete(index) || marks.add(index));

function iterate(count) {
  if (!isWhole(count, 0, MOST_ITERATIONS)) return refuse(`The iterations must be a whole number from 0 to ${number(MOST_ITERATIONS)}.`);
  experiment((search) => (search.iterations = count));
}

function resize(size) {
  if (!isWhole(size, 1, MOST_STATES)) return refuse(`The states must be a whole number from 1 to ${number(MOST_STATES)}.`);
  experiment((search) => {
    const marks = new Set([...search.marks].filter((at) => at < size));
    Object.assign(search, { block: null, size, states: size, marks });
  });
}

function togglePosition(position) {
  const { block, size } = inView();
  const pieces = block ? searchedPieces(block) : [[0, size]];
  if (pieces.some(([first, stop]) => isWhole(position, first, stop - 1))) return toggle(block ? indexOf(block, position) : position);
  const items = block?.kind === "candidates" ? "candidates" : "positions";
  refuse(`Only the searched ${items} can be marked: ${pieces.map(reach).join(" and ")}.`);
}

function toggleBar({ offsetX, target }) {
  const view = inView();
  const { pitch } = barsAcross(view, target.clientWidth);
  const near = [...view.marks].find((index) => Math.abs((index + 0.5) * pitch - offsetX) < 3);
  const index = near ?? within(Math.floor(offsetX / pitch), 0, view.states - 1);
  if (index < view.size) toggle(index);
  else refuse("That is padding, which is never marked.");
}

function listenForExperiments() {
  element("amplitudes").onclick = toggleBar;
  element("fewer").onclick = () => iterate(inView().iterations - 1);
  element("more").onclick = () => iterate(inView().iterations + 1);
  element("iterations").onchange = ({ target }) => iterate(target.valueAsNumber);
  element("states").onchange = ({ target }) => resize(target.valueAsNumber);
  element("marking").onsubmit = (event) => {
    event.preventDefault();
    togglePosition(element("position").valueAsNumber);
  };
  element("return").onclick = () => show(current);
}
