// What a search is for: the values that it looks for and, where they are counted, what each answer does to the count.
const searchNumber = ({ block, search }) => block.searches.indexOf(search);
const answeredBy = (frame) => frame.block.answers.filter((answer) => answer.found_in === searchNumber(frame));
const countBefore = ([first]) => (first.count === null ? null : first.count - first.change);
const unlisted = ({ answers, questions }) => questions[1] - questions[0] - answers.length;

function chip(rank) {
  const made = make("span", trace.labels[rank], "chip");
  made.style.borderLeftColor = colour(rank);
  return made;
}

// How far a question has come: "waiting", "asked" or "answered".
function standing(answer, frame) {
  const now = searchNumber(frame);
  const searchesOver = frame.found === null ? now : now + 1;
  if (frame.settled || (answer.found_in !== null && answer.found_in < searchesOver)) return "answered";
  return answer.asked_in <= now ? "asked" : "waiting";
}

const answerInBrief = ({ at, missed }) => (at !== null ? `at ${number(at)}` : missed ? "missed" : "no");

// A column for each question. A count shows once all the answers before it are in.
function showAnswers(frame) {
  const { answers } = frame.block;
  const isRange = answers[0].role === "occurs";
  const before = countBefore(answers);
  const heads = ["shaded: looked for now", "value", isRange ? "in the window?" : "elsewhere in the window?", "change", `count, from ${number(before)}`];
  const rows = heads.map((head) => make("tr", ""));
  rows.forEach((row, at) => row.append(make("th", heads[at])));
  const fresh = frame.found === null || frame.settled ? [] : answeredBy(frame);
  let isCounted = true;
  for (const answer of answers) {
    const stands = standing(answer, frame);
    isCounted &&= stands === "answered";
    const replies = { waiting: "", asked: "?", answered: answerInBrief(answer) };
    const changes = { waiting: "", asked: answer.role === "leaves" ? "0 or −1" : "0 or +1", answered: answer.change ? signed(answer.change) : "0" };
    const effect = answer.change > 0 ? "enters" : answer.change < 0 ? "leaves" : "";
    const source = answer.missed ? "missed" : answer.found_in === null ? effect : "by-search";
    const cells = [
      make("td", isRange ? "" : answer.role, answer.role),
      make("td", ""),
      make("td", replies[stands], stands === "answered" ? `reply ${source}` : "reply"),
      make("td", changes[stands], stands === "answered" ? `change ${effect}` : "change open"),
      make("td", isCounted ? number(answer.count) : "", `count ${effect}`),
    ];
    cells[1].append(chip(answer.rank));
    cells.forEach((cell, at) => {
      cell.classList.add(stands);
      cell.classList.toggle("fresh", fresh.includes(answer));
      rows[at].append(cell);
    });
  }
  const more = unlisted(frame.block);
  if (more) rows[1].append(make("td", `and ${number(more)} more`));
  rows[4].hidden = before === null;
  element("answers").replaceChildren(...rows);
  const open = rows[2].querySelector(".fresh") ?? rows[2].querySelector(".asked");
  keepInSight(frame.settled ? rows[1].lastChild : open, rows[2].cells[0]);
}

// Scroll the answers sideways, if `cell` is out of sight or under the `head` of its row.
function keepInSight(cell, head) {
  if (!cell) return;
  const view = element("asked");
  const least = cell.offsetLeft + cell.offsetWidth - view.clientWidth;
  view.scrollLeft = within(view.scrollLeft, least, cell.offsetLeft - head.offsetWidth);
}

function showHeld({ block, search, found }) {
  if (block.kind === "candidates") return element("held").replaceChildren("a candidate that passes the test");
  const chips = search.held.map(chip);
  search.held.forEach((rank, at) => chips[at].classList.toggle("found", found !== null && rank === search.found));
  if (search.between) return element("held").replaceChildren("any value from ", chips[0], " to ", chips[1]);
  const more = search.holding - chips.length;
  element("held").replaceChildren(...chips, more ? `and ${number(more)} more` : chips.length ? "" : "no value");
}

// At the end of the run, a block's questions stay only if they reach the last window.
function showQuestions(frame) {
  const { block, ended } = frame;
  const hasAnswers = block.answers.length > 0;
  const reachesTheEnd = hasAnswers && block.span[1] >= trace.questions && !unlisted(block);
  const isOutdated = ended && trace.counts_values && !reachesTheEnd;
  element("answers").hidden = isOutdated || !hasAnswers;
  element("holding").hidden = isOutdated || hasAnswers;
  element("ending").hidden = !isOutdated;
  if (isOutdated) say("ending", `The last window gives ${number(lastOutput(frame)[1])}. The answers that led to that are not on this page.`);
  else if (hasAnswers) showAnswers(frame);
  else showHeld(frame);
}

// What it means for the count that a search found its value.
function meaningOfAFind(frame) {
  const [answer] = answeredBy(frame);
  const meanings = {
    leaves: " So that value stays in the window when its copy leaves, and the count does not fall.",
    enters: " So that value is not new when it enters, and the count does not rise.",
    occurs: " So the count rises by 1.",
  };
  return answer ? meanings[answer.role] : "";
}

function settlement(block) {
  const { answers, phase } = block;
  const changing = (role) => answers.filter((answer) => answer.role === role && answer.change).length;
  const sentences = ["The block is over."];
  if (unlisted(block)) sentences.push(`These are its first ${number(answers.length)} answers.`);
  if (answers.some(({ at, found_in }) => at !== null && found_in === null)) sentences.push("Plain reads found some values beside the searched positions.");
  if (answers.some(({ at }) => at === null)) sentences.push("What was not found is taken to be absent.");
  if (phase === "blocks") sentences.push(`The window loses ${plural(changing("leaves"), "distinct value")} and gains ${number(changing("enters"))}.`);
  const [before, after] = [countBefore(answers), answers.at(-1).count];
  if (before !== null) {
    const moves = before === after ? "stays at" : `goes from ${number(before)} to`;
    sentences.push(`So the count ${moves} ${number(after)}.`);
  }
  if (unlisted(block) && block.output_after) sentences.push(`After all of them, the last output is ${number(block.output_after[1])}.`);
  else if (answers.at(-1).role === "leaves") sentences.push("The window is one short, until the next block takes a value in.");
  if (answers.some((answer) => answer.missed)) sentences.push("A search missed a value that is there, so the count may be wrong.");
  return sentences.join(" ");
}
