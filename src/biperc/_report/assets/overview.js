// Histograms with doubling bins. Counts span several powers of ten, so bars are logarithmic and labelled.

function histogram(model, sides, noun) {
  const binOf = (value) => (value <= 4 ? value - 1 : 33 - Math.clz32(value - 1));
  const bins = [[], []];
  sides.forEach((lists, side) => {
    for (let list = 0; list + 1 < lists.start.length; list++) {
      const length = lists.length(list);
      if (length) bins[side][binOf(length)] = (bins[side][binOf(length)] || 0) + 1;
    }
  });
  const used = range(Math.max(bins[0].length, bins[1].length));
  while (!bins[0][used[0]] && !bins[1][used[0]]) used.shift();
  const short = (value) => (value < 1000 ? `${value}` : `${+(value / 1000).toPrecision(value < 1e4 ? 2 : 3)}k`);
  const top = Math.log(1 + Math.max(...bins.flat())), step = Math.min(64, 420 / used.length), base = 118;
  const chart = svg("svg", { viewBox: "0 0 420 148", role: "img", "aria-label": `Histogram of ${noun}` });
  used.forEach((bin, at) => {
    const high = bin < 4 ? bin + 1 : 2 ** (bin - 1), low = bin < 4 ? high : high / 2 + 1, middle = (at + 0.5) * step;
    for (const side of [0, 1]) {
      const count = bins[side][bin], x = middle + (side - 1) * step * 0.42, width = step * 0.42 - 1;
      if (!count) continue;
      const height = (88 * Math.log(1 + count)) / top, centre = x + width / 2, y = base - height - 3;
      const turned = { transform: `rotate(-90 ${centre} ${y})`, dy: 3.5 };
      chart.append(
        svg("rect", { class: `solid side${side}`, x, y: base - height, width, height, rx: side ? 0 : 3 },
          svg("title", {}, `${model.sideNames[side]}: ${number(count)} with ${low === high ? low : `${low} to ${number(high)}`}`)),
        svg("text", { class: "quiet", x: centre, y, ...(step < 56 ? turned : { "text-anchor": "middle" }) }, short(count)));
    }
    const name = low === high ? `${low}` : step < 46 || high > 128 ? `≤${high < 1000 ? high : `${high / 1024}K`}` : `${low}–${high}`;
    chart.append(svg("text", { class: "quiet", x: middle, y: base + 13, "text-anchor": "middle" }, name));
  });
  chart.append(svg("line", { class: "rule", x1: 0, x2: used.length * step, y1: base, y2: base }),
    svg("text", { class: "quiet", x: 0, y: 145 }, `${noun}; bar heights are logarithmic`));
  return chart;
}

function showOverview(model) {
  byId("sizes").append(histogram(model, model.members, "vertices"));
  byId("memberships").append(histogram(model, model.holders, "communities"));
}
