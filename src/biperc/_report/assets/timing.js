// What is said of a group's times. Only a window is a test against chance; the rest describes, and says so.

function windowWords({ ties, pairs, expected, leads }) {
  return paragraph(
    `Its accounts came ${number(ties)} times of a possible ${number(pairs)}, `,
    `where chance gives ${roughly(expected)}. `,
    printable(leads),
  );
}

function paceWords(model, place) {
  const days = new Set([model.ranking.first_day[place], model.ranking.last_day[place]]);
  const pace = printable(`${model.paces[place]} ${model.usual}`);
  return html("p", { id: "pace" }, `${[...days].join(" to ")}. ${pace}`);
}

function timingCard(model, place, marked) {
  const timeline = model.timelines?.[place];
  const isTested = model.windowOf(place) > 0;
  if (!timeline && !model.paces && !isTested) return null;
  const isInStep = isTested || Boolean(model.ranking?.in_step[place]);
  return card(
    "in-step",
    null,
    timeline
      ? timelineFigure(model, place, marked)
      : remark("Only the leading groups have a timeline here. biperc query --plot draws any."),
    isTested && timeline && windowWords(timeline),
    model.paces && paceWords(model, place),
    isInStep &&
      remark(
        !isTested && "These times are a description, and no test against chance. ",
        "Acting in step does not say why: a news alert or a scheduled job does it too.",
      ),
  );
}

function queueEntry(model, state, place) {
  const accounts = someMembers(model, 0, model.summary(place).leading[0], 4);
  const title = titled(groupNumber(model, place), labelled(model.tags[place], accounts));
  return html(
    "li",
    { "data-id": model.ids[place] },
    html("h3", {}, groupLink(model, state, place, title), " ", statusOf(model.tags[place])),
    remark(model.windowOf(place) ? `${evidenceOf(model, place)}.` : printable(model.paces[place])),
  );
}

// The findings that act in step, the strongest first.
function queueCard(model, state) {
  const introduction = passage("queue");
  if (!introduction) return null;
  const list = html("ol", { class: "entries" });
  return card(
    "queue",
    "Which groups act in step?",
    introduction,
    growing("queue", list, model.queue, 5, (place) => queueEntry(model, state, place)),
  );
}
