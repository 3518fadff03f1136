// The sentences and tables that go with a frame.
function story(view) {
  if (view.ended) {
    return `The run has ended, after ${plural(view.queries, "query", "queries")}. The last search on this page is still shown. The verdict is below.`;
  }
  if (view.settled) return settlement(view.block);
  const { step, iterations, marks, states, found, search, round } = view;
  const opening = search ? `Search ${searchNumber(view) + 1}, round ${round + 1}` : "Your round";
  const reads = search ? view.block.reads : 1;
  const count = `iteration ${Math.ceil(step / 2)} of ${iterations}`;
  const chance = percent(stateOf(view)[1] ** 2);
  const rises = chanceAfter(view, step / 2) >= chanceAfter(view, step / 2 - 1) - 1e-12;
  const stages = {
    prepare: () => paragraph(
      `${opening} has ${plural(iterations, "iteration")}.`,
      `All ${number(states)} states start with the same amplitude, so the chance of measuring a marked one is ${chance}.`,
      !iterations && "With no iteration, it just checks a random state, which is cheap and pays if most are marked.",
    ),
    flip: () => paragraph(
      `${opening}, ${count}, first half: ${2 * reads} queries flip the sign of each marked amplitude.`,
      `In the plane, that mirrors the state in the horizontal axis. The chance stays ${chance}.`,
      !marks.size && "With nothing marked, nothing changes.",
    ),
    reflect: () => paragraph(
      `${opening}, ${count}, second half: each amplitude is reflected about the mean, with no query.`,
      `In the plane, that mirrors the state in the starting line. The chance is now ${chance}.`,
      !rises && "It fell: the search has overshot.",
    ),
    measure: () => paragraph(
      `${opening} took ${plural(reads * (2 * iterations + 1), "query", "queries")}, with chance ${chance}.`,
      search ? recordedOutcome(view) : `It measured ${marks.has(found) ? "a marked" : "an unmarked"} state. Step back and on to measure again.`,
    ),
  };
  const nestedStages = {
    prepare: () => paragraph(
      `${opening} has ${plural(iterations, "iteration")}.`,
      `Its first attempt takes ${plural(reads, "query", "queries")}, and sets the flag with chance ${chance}.`,
    ),
    flip: () => `${opening}, ${count}, first half: the sign flips where the flag is set, with no query. The chance stays ${chance}.`,
    reflect: () => paragraph(
      `${opening}, ${count}, second half: the attempt is undone and done again, for ${number(2 * reads)} queries.`,
      `That mirrors the state in the starting line. The chance is now ${chance}.`,
    ),
    measure: () => `${opening} took ${plural(view.cost, "query", "queries")} with its check, and set the flag with chance ${chance}. ${recordedOutcome(view)}`,
  };
  return (search && view.block.attempt ? nestedStages : stages)[stageOf(view)]();
}

function recordedOutcome(frame) {
  const { block, search, round, found } = frame;
  if (search.batches) return outcomeOfABatch(frame);
  const refused = search.checks?.[round][1] ?? null;
  if (refused !== null) return `The flag was set on candidate ${number(refused)}, but its check found an inner one that fails.`;
  if (found !== null && block.kind === "candidates") return `It found candidate ${number(search.at)}, whose positions are outlined in the input.`;
  if (found !== null) return `It found “${trace.labels[search.found]}” at position ${number(search.at)}.${meaningOfAFind(frame)}`;
  if (round + 1 < search.rounds.length) return "The state that it measured is not marked, so the next round is tried.";
  return `Every round has failed, so what was looked for is taken to be absent.`;
}

function outcomeOfABatch({ search, round }) {
  const [times, hits, [low, high]] = search.batches[round];
  const estimate = round + 1 < search.rounds.length ? "" : ` The estimate is their middle, ${number(Math.floor((low + high) / 2))}.`;
  const possible = `The counts from ${number(low)} to ${number(high)} are still possible.`;
  return `It was run ${plural(times, "time")}, and matched in ${number(hits)}. ${possible}${estimate}`;
}

function arithmetic({ marks, states, size, search, block }) {
  if (search && block.attempt) return `${block.attempt} The bars show the flag's chance spread over the marked candidates, and the rest over the others.`;
  const padding = states - size;
  const why = `, with ${number(padding)} of padding`;
  return paragraph(
    `Marked are t = ${number(marks.size)} of N = ${plural(states, "state")}${padding ? why : ""}.`,
    "With sin² a = t / N, the chance after j iterations is sin²((2j + 1) a).",
  );
}

function showCircuit(view) {
  for (const gate of element("circuit").querySelectorAll("[data-stage]")) gate.classList.toggle("lit", gate.dataset.stage === stageOf(view) && !view.settled);
  element("circuit").style.visibility = view.search && view.block.attempt ? "hidden" : "";
  element("circuit").classList.toggle("idle", !view.iterations);
  say("repeats", `${plural(view.iterations, "iteration")}`);
}

const spelledOut = { state: "all variables, packed as one number", total: "the running count", place: "place in the rounds" };

function showLedger(side, phase) {
  const { name, lines } = trace.ledgers[side];
  const entries = lines[phase] ?? Object.values(lines)[0] ?? [];
  const row = (tag, ...cells) => {
    const made = make("tr", "");
    made.append(...cells.map((cell) => make(tag, cell)));
    return made;
  };
  const total = entries.reduce((sum, [, bits]) => sum + bits, 0);
  const variables = entries.map(([what, bits]) => row("td", spelledOut[what] ?? what, number(bits)));
  element(`${side}-ledger`).replaceChildren(row("th", name, `${number(total)} in all`), ...variables);
}

function blockCosts({ block, ended }) {
  if (ended) return "The run has ended.";
  const best = trace.counts_values ? `, and the best classical algorithm about ${number(block.classical_reads)} for the same share of its run` : "";
  return `This block takes ${plural(block.queries, "query", "queries")}. With a scan in place of its searches it takes ${number(block.scan_reads)}${best}.`;
}

function showOutputs(frame) {
  const { wrong } = trace.outputs;
  const latest = lastOutput(frame);
  say("output", latest ? `window ${number(latest[0])} gives ${number(latest[1])}` : "the first window is being counted");
  say("wrong", wrong ? `This run is wrong on ${plural(wrong, "window")}, marked in red. The dashed line has the right outputs.` : "");
  drawOutputs(latest);
}
