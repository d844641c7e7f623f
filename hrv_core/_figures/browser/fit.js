// Fits a figure of style.figure to its width before Plotly draws it. Plotly's own margins would cost a second drawing.
// Text is wrapped, never dropped, and the figure grows in height to hold it.

// Fits the figure to layout.width, and returns the height that it needs. Its plot stretches to fill `height`, if given.
function fit(figure, height) {
  const parts = new Parts(figure);
  const { room, layout } = parts;
  const title = parts.title();
  const bar = parts.colourBar();
  parts.rowLabels();
  parts.stack();
  parts.yTitles();
  parts.xAxes();
  parts.annotations();
  const fromEdge = parts.narrow || room.left > 100;
  const legend = parts.legend(parts.plotWidth + (fromEdge ? room.left : 0));

  const least = layout.meta.least ?? { t: 0, b: 0 }; // the margins that all the frames of a slider share
  const top = Math.max(least.t, Math.ceil(title + room.above));
  const bottom = Math.max(least.b, Math.ceil(room.below + bar + legend));
  const needed = top + room.height + bottom;
  const whole = height ?? needed;
  const plot = Math.max(40, whole - top - bottom);
  parts.set("margin", { l: room.left, r: room.right, t: top, b: bottom, pad: 3, autoexpand: false });
  parts.set("title.y", 1 - (layout.title.text.includes("<br>") ? 20 : 8) / whole);
  parts.set("legend.x", fromEdge ? -room.left / parts.plotWidth : 0);
  parts.set("legend.xanchor", "left");
  parts.set("legend.y", -(room.below + bar) / plot);
  parts.set("legend.maxheight", whole); // never a scroll bar
  for (const k of bar ? parts.bars : []) {
    edit(figure, `data.${k}.colorbar.x`, (parts.width / 2 - room.left) / parts.plotWidth);
    edit(figure, `data.${k}.colorbar.y`, -room.below / plot);
  }
  if (parts.narrow) parts.set("dragmode", false); // a finger on the figure scrolls the page
  for (const name of [...parts.axes("x"), ...parts.axes("y")]) {
    // Plotly writes the domain that it has shrunk into the layout. Logging it lets the next fit start afresh.
    if (layout[name].constrain === "domain") parts.set(`${name}.domain`, layout[name].domain ?? [0, 1]);
  }
  return needed;
}
