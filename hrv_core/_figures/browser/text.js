// Measures and wraps Plotly's text, which may hold tags and entities.

const LINE = 1.3; // Plotly's line height, in font sizes
const pen = document.createElement("canvas").getContext("2d");

const linesOf = (text) => String(text).split("<br>");
const largest = (numbers) => Math.max(0, ...numbers);

class Type {
  constructor(family, size, bold = false) {
    Object.assign(this, { family, size, bold });
  }

  width(text) {
    const bold = this.bold || String(text).includes("<b>");
    pen.font = `${bold ? "bold " : ""}${this.size}px ${this.family}`;
    const bare = (line) => line.replace(/<[^>]*>/g, "").replace(/&#?\w+;/g, "&");
    return largest(linesOf(text).map((line) => pen.measureText(bare(line)).width));
  }

  height(text) {
    return text ? linesOf(text).length * this.size * LINE : 0;
  }

  // At spaces. A word that is too long by itself, as a file's name can be, is cut at underscores, or anywhere.
  wrap(text, room) {
    if (this.width(text) <= room) return text;
    const type = new Type(this.family, this.size, this.bold || text.includes("<b>"));
    const lines = [];
    for (const given of linesOf(text)) {
      let line = "";
      for (const word of wordsOf(given)) {
        if (line && type.width(`${line} ${word}`) <= room) {
          line += ` ${word}`;
          continue;
        }
        if (line && type.width(word) <= room) lines.push(line);
        line = line && type.width(word) > room ? `${line} ` : "";
        const letters = (part) => (type.width(part) > room ? part.match(/<[^>]*>|&#?\w+;|./gu) : [part]);
        for (const piece of word.match(/[^_]+_*|_+/g).flatMap(letters)) {
          if (line && type.width(line + piece) > room) {
            lines.push(line);
            line = "";
          }
          line += piece;
        }
      }
      lines.push(line);
    }
    return lines.join("<br>");
  }
}

// A tag stays whole, and so does a setting such as "m = 2".
function wordsOf(line) {
  return line.match(/(?:<[^>]*>| = |\S)+/g) ?? [];
}
