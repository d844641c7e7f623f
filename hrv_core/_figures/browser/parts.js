// The room that each part of a figure needs at a given width. Each method wraps its part's text and adds to `room`.

const NARROW = 480; // a figure on a phone
const NARROWEST_PANEL = 130;
const PANEL_GAP = { x: 48, y: 58 };
const LEGEND_SYMBOL = 45; // what Plotly puts before and after an entry's name

class Parts {
  constructor(figure) {
    const { layout } = figure;
    undo(figure);
    this.figure = figure;
    this.layout = layout;
    this.width = layout.width;
    this.narrow = this.width < NARROW;
    this.family = layout.template?.layout?.font?.family ?? "sans-serif";
    this.small = new Type(this.family, 12);
    this.axisType = new Type(this.family, this.narrow ? 12 : 14);

    const { room, compact } = layout.meta;
    this.room = { ...room };
    if (compact && this.width < compact.under) {
      this.room.height = compact.height;
      for (const [path, value] of Object.entries(compact.changes)) edit(figure, path, value);
    }
    if (this.narrow) {
      this.room.left = Math.min(room.left, 54);
      this.room.right = room.right > 16 ? room.right : 12;
    }
    this.bars = [...figure.data.keys()].filter((k) => figure.data[k].colorbar && figure.data[k].showscale !== false);
    this.panels = layout.grid?.rows === 1 ? layout.grid.columns : 1;
  }

  set(path, value) {
    edit(this.figure, `layout.${path}`, value);
  }

  get plotWidth() {
    return this.width - this.room.left - this.room.right;
  }

  axes(letter) {
    const names = Object.keys(this.layout).filter((key) => key.startsWith(`${letter}axis`));
    return names.filter((name) => this.layout[name].visible !== false);
  }

  // In pixels.
  length(name) {
    const [from, to] = this.layout[name]?.domain ?? [0, this.panels > 1 && name[0] === "x" ? 1 / this.panels : 1];
    return (to - from) * (name[0] === "x" ? this.plotWidth : this.room.height);
  }

  // An axis's ticks where they are words, else null.
  labels(name) {
    const axis = this.layout[name];
    if (axis.showticklabels === false) return null;
    if (axis.ticktext) return { values: axis.tickvals, texts: axis.ticktext.map(String) };
    const letter = name[0];
    const found = new Set();
    for (const trace of this.figure.data) {
      if ((trace[`${letter}axis`] ?? letter) !== name.replace("axis", "")) continue;
      const byName = ["box", "violin"].includes(trace.type) && !trace[letter] && trace[`${letter}0`] === undefined;
      const values = byName ? [trace.name] : trace[letter];
      if (Array.isArray(values) && typeof values[0] === "string") values.forEach((value) => found.add(value));
    }
    return found.size && axis.type !== "date" ? { values: [...found], texts: [...found] } : null;
  }

  relabel(name, values, texts) {
    this.set(`${name}.tickmode`, "array");
    this.set(`${name}.tickvals`, values);
    this.set(`${name}.ticktext`, texts);
  }

  // Returns the height of the title with its subtitle.
  title() {
    const { title, subtitle, grey } = this.layout.meta;
    const main = new Type(this.family, 14, true).wrap(title, this.width - 12);
    const sub = this.small.wrap(subtitle, this.width - 12);
    const second = sub && `<br><span style="font-size:12px;font-weight:400;color:${grey}">${sub}</span>`;
    this.set("title.text", `<b>${main}</b>${second}`);
    return 8 + new Type(this.family, 14).height(main + second);
  }

  // Returns the height that the bar takes under the plot.
  colourBar() {
    let under = 0;
    for (const k of this.bars) {
      const bar = this.figure.data[k].colorbar;
      const set = (key, value) => edit(this.figure, `data.${k}.colorbar.${key}`, value);
      const texts = bar.ticktext?.map((text) => this.small.wrap(text, Math.min(130, 0.36 * this.width)));
      const widest = largest((texts ?? ["−0.00"]).map((text) => this.small.width(text)));
      if (texts) set("ticktext", texts);
      set("title.font.size", this.axisType.size);
      if (!this.narrow) {
        this.room.right = Math.ceil(widest + 62 + 0.02 * this.width);
        continue;
      }
      this.room.right = 12;
      const flat = { orientation: "h", lenmode: "pixels", len: this.width - Math.max(widest, 50) - 8, thickness: 10 };
      const place = { xanchor: "center", yanchor: "top", xpad: 0, ypad: 0, outlinewidth: 0 };
      const text = { tickangle: 0, ticklabeloverflow: "allow", "title.side": "top" };
      for (const [key, value] of Object.entries({ ...flat, ...place, ...text })) set(key, value);
      const crowds = (k) => (k === 1 || k === texts.length - 2) && flat.len / (texts.length - 1) < widest / 2 + 16;
      if (texts?.length > 3 && widest > 50) set("ticktext", texts.map((text, k) => (crowds(k) ? " " : text)));
      under = 44 + largest((texts ?? ["0"]).map((text) => this.small.height(text)));
    }
    return under;
  }

  // Words along the y axis get the margin that they need, up to a share of the width, and taller rows beyond that.
  rowLabels() {
    for (const name of this.axes("y")) {
      const labels = this.labels(name);
      if (!labels || this.layout[name].side === "right") continue;
      const texts = labels.texts.map((text) => this.small.wrap(text, Math.min(240, 0.3 * this.width)));
      this.relabel(name, labels.values, texts);
      const title = this.layout[name].title?.text ? 26 : 0;
      const needed = Math.ceil(largest(texts.map((text) => this.small.width(text)))) + 14 + title;
      this.room.left = this.panels > 1 || this.axes("y").length > 1 ? Math.max(this.room.left, needed) : needed;
      const rows = texts.length * largest(texts.map((text) => this.small.height(text)));
      this.room.height = Math.ceil(this.room.height * Math.max(1, rows / this.length(name)));
    }
  }

  // Panels that stand side by side go on in further rows when they would be too narrow.
  stack() {
    const count = this.panels;
    const most = this.narrow ? 1 : Math.floor((this.plotWidth + PANEL_GAP.x) / (NARROWEST_PANEL + PANEL_GAP.x));
    if (count <= Math.max(1, most)) return;
    const rows = Math.ceil(count / most);
    const columns = Math.ceil(count / rows);
    const names = (letter) => Array.from({ length: count }, (_, k) => `${letter}axis${k ? k + 1 : ""}`);
    const shared = (letter) => {
      const titles = new Set(names(letter).map((name) => this.layout[name]?.title?.text).filter(Boolean));
      return titles.size === 1 ? [...titles][0] : null;
    };
    const titles = { x: shared("x"), y: shared("y") };
    const gap = { x: PANEL_GAP.x + (titles.y ? 0 : 20), y: PANEL_GAP.y + (titles.x ? 0 : 24) };
    const high = Math.min(this.room.height, columns > 1 ? 190 : 170);
    const wide = (this.plotWidth - gap.x * (columns - 1)) / columns;
    this.room.height = rows * high + (rows - 1) * gap.y;
    const share = (from, size, whole) => [Math.max(0, from / whole), Math.min(1, (from + size) / whole)];
    for (let k = 0; k < count; k++) {
      const [x, y, row, column] = [names("x")[k], names("y")[k], Math.floor(k / columns), k % columns];
      this.set(`${x}.domain`, share(column * (wide + gap.x), wide, this.plotWidth));
      this.set(`${y}.domain`, share((rows - 1 - row) * (high + gap.y), high, this.room.height));
      if (titles.x) this.set(`${x}.title.text`, k + columns >= count ? titles.x : "");
      if (titles.y) this.set(`${y}.title.text`, column ? "" : titles.y);
    }
  }

  // Words along the x axis are wrapped to their columns, or stood on end. Returns the height beyond one line.
  columnLabels(name) {
    const labels = this.labels(name);
    if (!labels) return 0;
    const slot = this.length(name) / labels.texts.length;
    const longestWord = largest(labels.texts.flatMap(linesOf).flatMap(wordsOf).map((word) => this.small.width(word)));
    const level = longestWord <= slot - 4 && !this.layout[name].tickangle;
    const type = new Type(this.family, level ? 12 : Math.max(7, Math.min(12, Math.floor(slot))));
    let texts = labels.texts.map((text) => type.wrap(text, level ? slot - 4 : 110));
    for (let room = 140; !level && room < 320 && texts.some((text) => type.height(text) > slot + 4); room += 30) {
      texts = labels.texts.map((text) => type.wrap(text, room));
    }
    this.relabel(name, labels.values, texts);
    this.set(`${name}.tickangle`, level ? 0 : -90);
    this.set(`${name}.tickfont.size`, type.size);
    return largest(texts.map((text) => (level ? type.height(text) : type.width(text)))) - type.height("0");
  }

  // Returns the height of the title beyond one line.
  axisTitle(name, room) {
    const text = this.layout[name].title?.text;
    if (!text) return 0;
    const wrapped = this.axisType.wrap(text, room);
    this.set(`${name}.title.text`, wrapped);
    this.set(`${name}.title.font.size`, this.axisType.size);
    return this.axisType.height(wrapped) - this.axisType.height("0");
  }

  yTitles() {
    const more = { left: 0, right: 0 };
    for (const name of this.axes("y")) {
      const side = this.layout[name].side ?? "left";
      more[side] = Math.max(more[side], this.axisTitle(name, this.length(name) + 30));
    }
    this.room.left += Math.ceil(more.left);
    this.room.right += Math.ceil(more.right);
  }

  xAxes() {
    const { below, above } = this.room;
    const titled = this.axes("x").filter((name) => this.layout[name].title?.text);
    for (const name of this.axes("x")) {
      const room = titled.length > 1 ? this.length(name) + 20 : this.plotWidth + 2 * Math.min(this.room.right, 12) - 6;
      const more = Math.ceil(this.columnLabels(name) + this.axisTitle(name, room));
      if (this.layout[name].side === "top") this.room.above = Math.max(this.room.above, above + more);
      else this.room.below = Math.max(this.room.below, (this.labels(name) ? Math.min(below, 54) : below) + more);
    }
  }

  // Those that are placed by a panel's width, as headings are, stay within it.
  annotations() {
    if (!this.layout.annotations) return;
    let more = 0;
    const wrapped = this.layout.annotations.map((label) => {
      if (!label.xref?.endsWith(" domain") || !label.text) return label;
      const type = new Type(this.family, label.font?.size ?? 12);
      const share = label.xanchor === "left" ? 0.98 - label.x : 1;
      const axis = label.xref.replace("x", "xaxis").replace(" domain", "");
      const text = type.wrap(label.text, this.length(axis) * share);
      const onTop = label.y === 1 && label.yanchor === "bottom";
      if (onTop) more = Math.max(more, type.height(text) - type.height(label.text));
      return { align: label.xanchor === "left" ? "left" : "center", ...label, text };
    });
    this.set("annotations", wrapped);
    this.room.above += Math.ceil(more);
  }

  // Returns the legend's height, by packing its groups into rows as Plotly does.
  legend(room) {
    if (this.layout.showlegend === false) return 0;
    const groups = new Map();
    this.figure.data.forEach((trace, k) => {
      if (!trace.name || !(trace.showlegend ?? trace.type !== "heatmap")) return;
      const name = this.small.wrap(trace.name, room - LEGEND_SYMBOL - 8);
      const isCategory = ["box", "violin"].includes(trace.type) && !(trace.x && trace.y);
      if (name !== trace.name && !isCategory) edit(this.figure, `data.${k}.name`, name);
      const group = groups.get(trace.legendgroup || k) ?? { width: 0, height: 0 };
      group.width = Math.max(group.width, this.small.width(name) + LEGEND_SYMBOL + 2);
      group.height += Math.max(16, this.small.height(name)) + 3;
      groups.set(trace.legendgroup || k, group);
    });
    const rows = [];
    let used = Infinity;
    for (const group of groups.values()) {
      if (used + group.width > room) {
        rows.push(0);
        used = 0;
      }
      used += group.width;
      rows.push(Math.max(rows.pop(), group.height));
    }
    return rows.length ? Math.ceil(rows.reduce((sum, row) => sum + row)) + 12 : 0;
  }
}
