// The nested search and the walks: one of their sets, their amplitudes by kind, and their chance.
const MEMBERS_SHOWN = 40;
const isNested = () => trace.pairs.algorithm === "nested";
const isGeneral = () => trace.pairs.algorithm === "general-walk";

// The nested search's set number `at`, of neighbouring positions.
function neighbours(at) {
  const { held } = trace.pairs;
  const first = Math.min(held * at, trace.length - held);
  return Array.from({ length: held }, (_, offset) => first + offset);
}

// One of the sets in superposition, after move number `step`. It is an example, drawn with a fixed seed.
function exampleSet(step) {
  const { moves, held } = trace.pairs;
  let seed = 20130914;
  const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
  if (isNested()) return { members: neighbours(below(Math.ceil(trace.length / held))), chosen: null, dropped: null };
  const inside = new Set();
  const admit = () => {
    let position = below(trace.length);
    while (inside.has(position)) position = (position + 1) % trace.length;
    inside.add(position);
    return position;
  };
  const members = Array.from({ length: held }, admit);
  let chosen = 0;
  let dropped = null;
  for (const { stage } of moves.slice(0, step + 1)) {
    dropped = null;
    if (stage === "members") chosen = below(Math.min(held, MEMBERS_SHOWN));
    if (stage === "newcomers") {
      dropped = members[chosen];
      inside.delete(dropped);
      members[chosen] = admit();
    }
  }
  return { members, chosen, dropped };
}

// A set that the measurement may have given, with the members that are of the pair first. The run records only the pair.
function measuredSet() {
  const { pair, held } = trace.pairs;
  if (!pair.length) return [];
  const members = isNested() ? neighbours(Math.floor(pair[0] / held)) : exampleSet(0).members;
  const ofThePair = isNested() ? pair.filter((at) => members.includes(at)) : pair;
  return [...ofThePair, ...members.filter((at) => !pair.includes(at))].slice(0, held);
}

function walkStripParts({ step, ended }) {
  const parts = { above: [], below: [], clear: [[0, trace.length]], ticks: [], outlined: [] };
  const single = (name, fill, position) => ({ name, fill, first: position, stop: position + 1 });
  if (ended) {
    const { pair } = trace.pairs;
    return { ...parts, ticks: pair.map((at) => ["marked", at]), below: pair.map((at) => single("found", "marked", at)) };
  }
  const { members, chosen, dropped } = exampleSet(step);
  parts.ticks = members.slice(0, MEMBERS_SHOWN).map((position) => ["quantum", position]);
  if (isNested()) return { ...parts, below: [{ name: "held", fill: "quantum", first: members[0], stop: members.at(-1) + 1 }] };
  parts.outlined = [members[chosen]];
  if (dropped === null) return { ...parts, above: [single("chosen member", "ink", members[chosen])] };
  return { ...parts, above: [single("newcomer", "enters", members[chosen])], below: [single("unloaded", "leaves", dropped)] };
}

// List the first of `members`, and return their chips.
function listMembers(members) {
  const chips = members.slice(0, MEMBERS_SHOWN).map((position) => make("span", number(position), "member"));
  const more = members.length - chips.length;
  element("set").replaceChildren(...chips, ...(more ? [`and ${number(more)} more`] : []));
  return chips;
}

function showMeasuredSet() {
  const { pair } = trace.pairs;
  const members = measuredSet();
  listMembers(members).forEach((chip, at) => chip.classList.toggle("found", pair.includes(members[at])));
  const outside = pair.filter((at) => !members.includes(at));
  say("swap", outside.length && members.length ? `Its search of the other positions finds ${number(outside[0])}.` : "");
  if (!pair.length) say("set-size", "The measurement showed no pair, so no set is drawn.");
  else if (isNested()) say("set-size", "This is an example of a set whose attempt ends with the pair that was found.");
  else say("set-size", "The measured set holds the pair that was found. Any other members are an example.");
}

function showSet({ step }) {
  const { members, chosen, dropped } = exampleSet(step);
  const chips = listMembers(members);
  say("set-size", `${plural(members.length, "position")} with their values. This is one example of all that are in superposition.`);
  if (isNested()) return say("swap", "");
  const role = dropped === null ? "chosen" : "newcomer";
  chips[chosen].classList.add(role);
  const swap = [dropped === null ? "chosen member " : "newcomer ", make("span", number(members[chosen]), `member ${role}`)];
  if (dropped !== null) swap.push(" in place of ", make("span", number(dropped), "member dropped"));
  element("swap").replaceChildren(...swap);
}

// The boxes of the algorithm's circuit, each with the stage in which it is lit.
const STEP_GATES = [["members", "reflect members"], ["newcomers", "unload"], ["newcomers", "reflect newcomers"], ["newcomers", "load"]];
const WALK_GATES = {
  walk: [["load", "load the set"], ["phase", "phase on a pair"], ...STEP_GATES],
  "general-walk": [["load", "load the set"], ...STEP_GATES],
  nested: [
    ["attempt", "load a set"], ["attempt", "search the rest"],
    ["amplify", "flip a pair's sign"], ["amplify", "undo"], ["amplify", "reflect"], ["amplify", "redo"],
  ],
};

function showGates({ step, ended }) {
  const now = ended ? "measure" : trace.pairs.moves[step].stage;
  const gates = [...WALK_GATES[trace.pairs.algorithm], ["measure", "measure"]];
  element("gates").replaceChildren(...gates.map(([stage, name]) => make("b", name, stage === now ? "lit" : "")));
}

// The kinds of sets, by what they hold of the pair. Each reflection mixes only neighbours in this list.
const KINDS_OF_SETS = [["neither", "of the pair"], ["one,", "chosen"], ["one,", "not chosen"], ["both,", "one chosen"], ["both,", "not chosen"]];
const KINDS_OF_ATTEMPTS = [["attempts that end", "without the pair"], ["attempts that end", "with the pair"]];
const MIXING = ["newcomers", "members", "newcomers", "members"];
const kindsWithThePair = () => (isNested() ? 1 : 2); // they come last

// A dial for each kind. Its hand is the amplitude: the square of its length is the kind's share.
function drawKinds({ step, ended }) {
  const { width, height, em, widthOf, write, line, dot } = surface("kinds");
  const { stage, before, after } = trace.pairs.moves[step];
  const kinds = isNested() ? KINDS_OF_ATTEMPTS : KINDS_OF_SETS;
  const links = isNested() ? ["amplify"] : MIXING;
  const pitch = width / kinds.length;
  const radius = Math.max(4, Math.min(0.35 * pitch, (height - 4.2 * em) / 2));
  const middle = 1.4 * em + (height - 4.2 * em) / 2;
  const centre = (kind) => [(kind + 0.5) * pitch, middle];
  links.forEach((mixer, kind) => {
    const ends = [[centre(kind)[0] + radius + 3, middle], [centre(kind + 1)[0] - radius - 3, middle]];
    const isLit = mixer === stage && !ended;
    line(isLit ? "quantum" : "line", ends, isLit ? 5 : 2);
    if (isLit && widthOf("mixed") < pitch - 2 * radius) write("quantum", "mixed", (kind + 1) * pitch, middle - 0.6 * em, 0.5);
  });
  kinds.forEach((names, kind) => {
    const [x, y] = centre(kind);
    const tip = ([real, imaginary]) => [x - radius * imaginary, y - radius * real];
    const fill = kind >= kinds.length - kindsWithThePair() ? "marked" : "ink";
    const length = Math.hypot(...after[kind]);
    line("line", circle([x, y], radius), 1.5);
    dot("ghost", [x, y], radius * length);
    if (!ended) line("faint", [[x, y], tip(before[kind])], 2, [3, 3]);
    line(fill, [[x, y], tip(after[kind])], 3);
    dot(fill, tip(after[kind]), 4);
    write(fill, percent(length ** 2), x, y - radius - 0.5 * em, 0.5);
    names.forEach((name, at) => write(fill, name, x, y + radius + (1.3 + 1.15 * at) * em, 0.5));
  });
}

// Say how the purple dials make up the chance, where they are not all of it. The sum is of the figures as they are shown.
function sumOfKinds({ step }) {
  const { after, chance } = trace.pairs.moves[step];
  const asShown = (share) => parseFloat(percent(share)) / 100;
  const purple = after.slice(-kindsWithThePair()).reduce((sum, amplitude) => sum + asShown(Math.hypot(...amplitude) ** 2), 0);
  const rest = asShown(chance) - purple;
  if (rest < 0.0015) return `Purple has the pair, with a chance of ${percent(chance)}.`;
  const source = isGeneral() ? "An uneven choice of member proves a pair without showing it, and adds" : "The earlier rounds add";
  return `Purple has the pair, with a chance of ${percent(purple)}. ${source} ${percent(rest)}. That makes ${percent(chance)}.`;
}

// How far the general walk's reflection by so many whole `degrees` goes.
function extentOf(degrees) {
  if (degrees === 180) return "It turns by about 180°, as a full reflection does.";
  return degrees ? `It is a partial reflection, by ${degrees}° of 180°.` : "It turns by less than 1°.";
}

function moveStory({ step, ended }) {
  const { moves, outcome, held } = trace.pairs;
  if (ended) return outcome;
  const { stage, place, angle, chance } = moves[step];
  const degrees = Math.round(Math.abs(Math.atan2(Math.sin(angle), Math.cos(angle))) * DEGREES);
  const extent = isGeneral() && extentOf(degrees);
  const unlessPaired = isGeneral() ? ", and turns the sets that hold a pair" : "";
  const stages = {
    load: `${plural(held, "query", "queries")} load the values of all sets at once. One member of each set is chosen.`,
    phase: `the amplitudes of the sets that hold both of the pair turn by ${degrees}°. Their values are loaded, so that takes no query.`,
    members: paragraph(`the first reflection mixes the choices of a member${unlessPaired}, with no query.`, extent),
    newcomers: paragraph(
      "1 query unloads the chosen member. The second reflection mixes the choices of a newcomer for its place.",
      extent,
      "Then 1 query loads the newcomer.",
    ),
    attempt: "it loads a set of neighbouring values, and searches the other positions for one of them.",
    amplify: "the attempts that end with the pair change sign, and the state is reflected about that of the first attempt.",
  };
  const change = step ? chance - moves[step - 1].chance : 1;
  const verb = Math.abs(change) < 1e-9 ? "stays at" : change < 0 ? "dips to" : step ? "rises to" : "is";
  return `${place[0].toUpperCase()}${place.slice(1)}: ${stages[stage]} The chance ${verb} ${percent(chance)}.`;
}

const WHY_IT_DIPS = {
  walk: paragraph(
    "Amplitude reaches the sets with the pair only through the second reflection.",
    "It adds to what is there if the two point the same way, and cancels if not. So the chance can stall or dip, until the next phase.",
  ),
  "general-walk": paragraph(
    "Amplitudes that are mixed add if they point the same way, and cancel if not.",
    "The angles are chosen for the last step alone, so that no input overshoots there, however many pairs it has. The run measures only there.",
  ),
  nested: "Each outer iteration turns the state by the same angle, so too many turn it past the pair. The chance includes the earlier rounds.",
};

function drawChanceByQueries({ step }) {
  const { width, height, em, write, line, dot } = surface("steps");
  const { moves, epsilon } = trace.pairs;
  const size = trace.length;
  const spent = moves.at(-1).queries;
  const most = Math.max(spent, Math.min(size, 12 * spent));
  const [left, top, bottom] = [3.2 * em, 1.8 * em, height - 2.8 * em];
  const place = ([queries, chance]) => [left + (queries / most) * (width - left - 8), bottom - chance * (bottom - top)];
  for (const chance of [0, 0.5, 1]) {
    line("line", [place([0, chance]), place([most, chance])], 1);
    write("faint", `${100 * chance}%`, left - 6, place([0, chance])[1] + 0.35 * em, 1);
  }
  const classical = (reads) => [reads, Math.min(1, (reads * Math.max(0, reads - 1)) / (size * (size - 1)))];
  line("classical", Array.from({ length: 201 }, (_, at) => place(classical((at * most) / 200))), 2.5);
  // While a walk loads its set, it does no better than as many classical reads.
  const loading = isNested() ? [[0, 0]] : Array.from({ length: 20 }, (_, at) => classical((at * moves[0].queries) / 20));
  const curve = [...loading, ...moves.map(({ queries, chance }) => [queries, chance])];
  line("quantum", curve.map(place), 0.8);
  line("quantum", curve.slice(0, loading.length + step + 1).map(place), 3.5);
  const { queries, chance } = moves[step];
  line("faint", [place([queries, 0]), place([queries, 1])], 1, [3, 3]);
  dot("classical", place(classical(queries)), 5.5);
  dot("quantum", place([queries, chance]), 5.5);
  write("quantum", `at least ${+(100 * (1 - epsilon)).toPrecision(6)}% after ${number(spent)}`, place([spent, 1])[0], em, 0.5);
  const isApart = Math.abs(place([size, 0])[0] - place([spent, 0])[0]) > 5 * em;
  for (const at of [0, spent, ...(isApart ? [Math.min(size, most)] : [])]) write("faint", number(at), place([at, 0])[0], bottom + 1.2 * em, 0.5);
  write("faint", "queries", (left + width) / 2, height - 4, 0.5);
}

function showWalk(frame) {
  const { queries, chance, classical } = trace.pairs.moves[frame.step];
  say("step-story", moveStory(frame));
  say("step-queries", `the chance of ${isGeneral() ? "noticing" : "finding"} a pair after ${plural(queries, "query", "queries")}`);
  say("quantum-chance", percent(chance));
  say("classical-chance", percent(classical));
  say("kinds-sum", sumOfKinds(frame));
  element("dashed").hidden = frame.ended;
  showGates(frame);
  if (frame.ended) showMeasuredSet();
  else showSet(frame);
  drawStrip(frame);
  drawKinds(frame);
  drawChanceByQueries(frame);
}
