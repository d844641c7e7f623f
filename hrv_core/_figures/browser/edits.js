// Changes to a figure that can be taken back, so that every fit starts from the figure as Python made it.
// They are made in place, since the page hands the same objects back. The log travels in the figure's own layout.

function read(figure, path) {
  return path.split(".").reduce((part, key) => part?.[key], figure);
}

function write(figure, path, value) {
  const keys = path.split(".");
  const last = keys.pop();
  const owner = keys.reduce((part, key) => (part[key] ??= {}), figure);
  if (value === null) delete owner[last];
  else owner[last] = structuredClone(value);
}

function edit(figure, path, value) {
  const log = (figure.layout.meta.before ??= {});
  if (!(path in log)) log[path] = structuredClone(read(figure, path) ?? null);
  write(figure, path, value);
}

function undo(figure) {
  for (const [path, value] of Object.entries(figure.layout.meta.before ?? {})) write(figure, path, value);
}
