// The controls, and what they put on the page.
let [current, timer] = [0, null];

function render(glide = false) {
  const frame = frameAt(current);
  const title = frame.ended ? "the end of the run" : trace.pairs ? "" : frame.block.title;
  const phase = frame.ended ? "blocks" : frame.block.phase;
  document.body.classList.toggle("own", Boolean(own));
  element("stage").style.setProperty("--above", `${element("stage").getBoundingClientRect().top + scrollY}px`);
  element("slider").value = current;
  element("slider").ariaValueText = `${title}, ${number(frame.queries)} queries`;
  say("block", title);
  say("purpose", frame.block.task ?? trace.purposes[frame.block.phase]);
  if (trace.ledgers) ["quantum", "classical"].forEach((side) => showLedger(side, phase));
  if (trace.pairs) return showWalk(frame);
  const [view, now] = [own ?? frame, progress(frame)];
  say("story", story(view));
  say("arithmetic", arithmetic(view));
  say("quantum", number(frame.queries));
  if (trace.race.classical) say("classical", `${frame.ended ? "" : "≈ "}${number(along(trace.race.classical, now))}`);
  say("beside", blockCosts(frame));
  [element("iterations").value, element("states").value] = [view.iterations, view.states];
  showQuestions(frame);
  showCircuit(view);
  drawStrip(frame); // before the other pictures, which get the height that it leaves
  drawSearch(view, glide);
  drawRace(now);
  if (trace.outputs) showOutputs(frame);
}

// Go to a frame of the recorded run.
function show(wanted, glide = false) {
  [current, own] = [within(wanted, 0, lastFrame), null];
  if (!trace.pairs) say("refusal", "");
  render(glide);
}

const move = (by, glide = by === 1) => (own ? stepOwn(own.step + by, glide) : show(current + by, glide));
const firstFrameOf = (block) => rounds.find((round) => round.block === block)?.first ?? 0;

function changeBlock(by) {
  const block = trace.blocks[trace.blocks.indexOf(frameAt(current).block) + by];
  show(block ? firstFrameOf(block) : by * lastFrame);
}

const nextAnswer = () => show(answerFrames.find((frame) => frame > current) ?? lastFrame);

function play(on) {
  clearInterval(timer);
  timer = null;
  say("play", on ? "Pause" : "Play");
  document.querySelectorAll("[aria-live]").forEach((each) => (each.ariaLive = on ? "off" : "polite"));
  if (!on) return;
  const isOver = () => (own ? stageOf(own) === "measure" : current === lastFrame);
  if (own ? own.step >= 2 * own.iterations : isOver()) move(-Infinity);
  const speed = Number(element("speed").value);
  const stride = speed || own ? 1 : Math.ceil(lastFrame / 400);
  timer = setInterval(() => (isOver() ? play(false) : move(stride, speed === 1)), 1000 / (speed || 25) / (trace.pairs && speed ? 2 : 1));
}

function setTheme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  say("theme", dark ? "Light" : "Dark");
  render();
}

const byHand = (action) => () => (play(false), action());
const keys = {
  ArrowLeft: byHand(() => move(-1)),
  ArrowRight: byHand(() => move(1)),
  ArrowUp: byHand(() => changeBlock(-1)),
  ArrowDown: byHand(() => changeBlock(1)),
  a: byHand(nextAnswer),
  Home: byHand(() => show(0)),
  End: byHand(() => show(lastFrame)),
  Escape: byHand(() => show(current)),
  " ": () => play(!timer),
};

// Whether the control that has the focus needs a key for itself.
function needs(control, key) {
  if (control.matches?.("button, select")) return key === " ";
  return control.matches?.("[type=number]") && /^(Arrow|Home|End)/.test(key);
}

addEventListener("keydown", (event) => {
  const key = event.key === "A" ? "a" : event.key;
  if (!keys[key] || event.altKey || event.ctrlKey || event.metaKey || needs(event.target, key)) return;
  event.preventDefault();
  element("speed").blur(); // it keeps the focus if the same speed is chosen again
  keys[key]();
});
// A click or a tap leaves no focus on a button, so that Space still plays. A key's click has no `detail`.
addEventListener("click", ({ detail, target }) => detail && target.closest("button")?.blur());
addEventListener("resize", () => render());
element("back").onclick = keys.ArrowLeft;
element("forward").onclick = keys.ArrowRight;
element("answer").onclick = keys.a;
element("skip").onclick = keys.ArrowDown;
element("play").onclick = keys[" "];
element("speed").onchange = ({ target }) => {
  target.blur();
  play(Boolean(timer));
};
element("slider").max = lastFrame;
element("slider").oninput = ({ target }) => show(Number(target.value));
element("theme").onclick = () => setTheme(document.documentElement.dataset.theme !== "dark");
listenForExperiments();

const absent = [trace.pairs ? ".of-searches" : ".of-pairs"];
if (!trace.outputs) absent.push(".of-counting");
if (!trace.ledgers) absent.push(".of-memory");
if (!trace.race.classical) absent.push("#racing .classical");
document.querySelectorAll(absent.join()).forEach((part) => part.remove());
if (trace.outputs) say("keeping", trace.outputs.memory);
if (trace.pairs) say("hardest", trace.pairs.about);
if (trace.pairs) say("dips", WHY_IT_DIPS[trace.pairs.algorithm]);
say("same-runs", trace.same_runs);
say("title", trace.title);
say("subtitle", trace.subtitle);
say("verdict", trace.verdict);
element("notes").append(...trace.notes.map((note) => make("li", note)));
current = openingFrame();
const system = matchMedia("(prefers-color-scheme: dark)");
system.onchange = () => setTheme(system.matches);
setTheme(system.matches);
