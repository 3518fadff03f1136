// The words and the controls. Whatever comes from the user's file is set as text, never as markup.
const element = (id) => document.getElementById(id);
const say = (id, text) => (element(id).textContent = text);
const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
let [current, timer] = [0, null];

function story(frame) {
  const { search, round, iterations, done, measured, found, chance } = frame;
  const opening = `Round ${round + 1}`;
  if (!measured) {
    const now = `${(100 * amplitudes(frame).chance).toFixed(1)}%`;
    const stage = done ? `after iteration ${done} of ${iterations}` : "all positions start out equal";
    return `${opening}, ${stage}. A measurement now would give a marked one with chance ${now}.`;
  }
  const cost = `${opening} took ${2 * iterations + 1} ${iterations ? "queries" : "query"}, with chance ${(100 * chance).toFixed(1)}%`;
  if (found !== null) return `${cost}, and found “${trace.labels[search.found]}” at position ${number(found)}.${trace.function ? "" : " That value gives up its place."}`;
  if (round + 1 < search.rounds.length) return `${cost}. The position measured holds no value in question, so another length is tried.`;
  if (trace.function) return `${cost}. The search ends with no match.`;
  return `${cost}. All ${plural(round + 1, "round")} have failed, so the values still held are taken to be absent.`;
}

function showHeld({ search, measured, found }) {
  const chips = search.held.map((rank) => {
    const chip = make("span", trace.labels[rank]);
    chip.className = measured && found !== null && rank === search.found ? "chip found" : "chip";
    chip.style.borderLeftColor = colour(rank);
    return chip;
  });
  const more = search.holding - chips.length;
  element("held").replaceChildren(...chips, more ? `and ${number(more)} more` : "");
}

function showLedger(side, phase) {
  const { name, lines } = trace.ledgers[side];
  const own = lines[phase] ?? Object.values(lines)[0] ?? [];
  const row = (tag, ...cells) => {
    const made = make("tr", "");
    made.append(...cells.map((cell) => make(tag, cell)));
    return made;
  };
  const total = own.reduce((sum, [, bits]) => sum + bits, 0);
  element(`${side}-ledger`).replaceChildren(row("th", name, `${number(total)} in all`), ...own.map(([what, bits]) => row("td", what === "total" ? "the count" : what, number(bits))));
}

function show(wanted) {
  current = Math.max(0, Math.min(frames.length - 1, wanted));
  const frame = frames[current];
  const { block } = frame;
  const now = progress(frame);
  const sliding = block.phase === "blocks";
  element("slider").value = current;
  element("slider").ariaValueText = `${block.title}, ${number(frame.queries)} queries`;
  say("block", block.title);
  say("story", story(frame));
  say("quantum", number(frame.queries));
  say("classical", `${now < trace.questions ? "≈ " : ""}${number(along(trace.race.classical, now, 0))}`);
  say("beside", `This block: ${number(block.queries)} queries by search. Scanning the same positions for the same values takes ${number(block.scan_reads)}${trace.function ? "" : `, and the best classical algorithm about ${number(block.classical_reads)} for as much work`}.`);
  if (!trace.function) say("output", sliding ? `window ${number(block.window[0])} has ${plural(block.output, "distinct value")}` : "the first window is being counted");
  showHeld(frame);
  ["quantum", "classical"].forEach((side) => showLedger(side, block.phase));
  drawStrip(frame);
  drawAmplitudes(frame);
  drawRace(now);
  if (!trace.function) drawOutputs(sliding ? block.window[0] + 1 : 0);
}

function changeBlock(by) {
  const block = trace.blocks[trace.blocks.indexOf(frames[current].block) + by];
  show(block ? frames.findIndex((frame) => frame.block === block) : by * frames.length);
}

function play(on) {
  clearInterval(timer);
  timer = null;
  say("play", on ? "Pause" : "Play");
  element("story").ariaLive = on ? "off" : "polite";
  if (!on) return;
  if (current === frames.length - 1) show(0);
  const speed = Number(element("speed").value);
  const stride = speed ? 1 : Math.ceil(frames.length / 400);
  timer = setInterval(() => (current === frames.length - 1 ? play(false) : show(current + stride)), 1000 / (speed || 25));
}

const byHand = (move) => () => (play(false), move());
const keys = {
  ArrowLeft: byHand(() => show(current - 1)),
  ArrowRight: byHand(() => show(current + 1)),
  ArrowUp: byHand(() => changeBlock(-1)),
  ArrowDown: byHand(() => changeBlock(1)),
  Home: byHand(() => show(0)),
  End: byHand(() => show(frames.length)),
  " ": () => play(!timer),
};
addEventListener("keydown", (event) => {
  const own = event.target.matches?.(event.key === " " ? "button, select" : "select");
  if (own || event.altKey || event.ctrlKey || event.metaKey || !keys[event.key]) return;
  event.preventDefault();
  keys[event.key]();
});
addEventListener("resize", () => show(current));
element("back").onclick = keys.ArrowLeft;
element("forward").onclick = keys.ArrowRight;
element("skip").onclick = keys.ArrowDown;
element("play").onclick = keys[" "];
element("speed").onchange = () => play(Boolean(timer));
element("slider").max = frames.length - 1;
element("slider").oninput = ({ target }) => show(Number(target.value));

if (trace.function) {
  say("title", `The searches of ${trace.function}`);
  say("held-title", "Looked for:");
  element("of-f0").remove();
}
say("subtitle", trace.subtitle);
say("verdict", trace.verdict);
element("notes").append(...trace.notes.map((note) => make("li", note)));
show(frames.findIndex((frame) => frame.block === trace.blocks[trace.opening]));
