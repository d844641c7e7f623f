// A figure for paper: the same from any window and theme.

const PRINT_WIDTH = 700; // 185 mm, a journal's two columns
const INK = "#1a1a1a";
const SOFT_INK = "#444444";

const PRINT_AXIS = { gridcolor: "#e8e8e8", linecolor: SOFT_INK, tickcolor: SOFT_INK, showline: true, zeroline: false };
const PRINT_THEME = {
  font: { family: "Arial, Helvetica, sans-serif", size: 12, color: INK },
  paper_bgcolor: "#ffffff",
  plot_bgcolor: "#ffffff",
  title: { xanchor: "left", pad: { l: 4 } },
  legend: { valign: "top" },
  xaxis: { ...PRINT_AXIS, ticks: "outside", ticklen: 3, showgrid: false },
  yaxis: { ...PRINT_AXIS, ticks: "outside", ticklen: 3 },
};

// Returns a copy. It keeps the user's zoom, and leaves out the curves that the user has switched off.
function forPrint({ data, layout }) {
  const figure = structuredClone({ data, layout });
  undo(figure);
  const { meta } = figure.layout;
  delete meta.before;
  const isContent = (part) => part.meta !== meta.screen_only && part.name !== meta.screen_only;
  const darkened = (label) =>
    label.font?.color === meta.grey ? { ...label, font: { ...label.font, color: SOFT_INK } } : label;
  for (const trace of figure.data) {
    delete trace.selectedpoints;
    // Hidden, not removed, since a compact form finds its traces by position.
    if (!isContent(trace) || trace.visible === "legendonly") Object.assign(trace, { visible: false, showlegend: false });
  }
  Object.assign(figure.layout, {
    shapes: (figure.layout.shapes ?? []).filter(isContent),
    annotations: (figure.layout.annotations ?? []).filter(isContent).map(darkened),
    selections: [],
    template: { layout: PRINT_THEME, data: { heatmap: [{ colorbar: { outlinewidth: 0 } }] } },
    width: PRINT_WIDTH,
  });
  meta.grey = SOFT_INK;
  meta.room.left += 8; // this type is wider than the page's
  figure.layout.height = fit(figure);
  return figure;
}
