// Plotly draws everything again if any array is another object than before, even with the same values. Streamlit
// hands it each new chart twice, the second time as a copy, and a slider's frame may differ only in one mark.

const PACKED = { f8: Float64Array, f4: Float32Array, i4: Int32Array, i2: Int16Array, i1: Int8Array, u1: Uint8Array };
const MOST_UNPACKED = 30000; // characters; a longer array costs more to compare than that saves

const isObject = (value) => typeof value === "object" && value !== null;

// Plotly would unpack it anew at each drawing.
function unpacked(value) {
  if (!(value.dtype in PACKED) || value.bdata.length > MOST_UNPACKED) return value;
  const bytes = Uint8Array.from(atob(value.bdata), (letter) => letter.charCodeAt(0));
  const numbers = Array.from(new PACKED[value.dtype](bytes.buffer), (each) => (Number.isFinite(each) ? each : null));
  const [rows, columns] = String(value.shape ?? "").split(",").map(Number);
  if (!columns) return numbers;
  return Array.from({ length: rows }, (_, row) => numbers.slice(row * columns, (row + 1) * columns));
}

// Wherever `next` has a value that Plotly takes as a whole, it gets the equal one of `last`.
function reuse(next, last) {
  for (const key of Object.keys(next)) {
    if (!isObject(next[key]) || key === "meta") continue;
    if ("bdata" in next[key]) next[key] = unpacked(next[key]);
    if ("bdata" in next[key]) continue;
    const value = next[key], isList = Array.isArray(value) && (!isObject(value[0]) || Array.isArray(value[0]));
    if (!isList && key !== "template") reuse(value, last?.[key]);
    else if (value !== last?.[key] && JSON.stringify(value) === JSON.stringify(last?.[key])) next[key] = last[key];
  }
}
