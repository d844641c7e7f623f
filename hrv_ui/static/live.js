// Shows the server's frames while a slider is held, and until the page has caught up. It computes no result.
// frame/live.py describes the open page's sliders, and frame/ahead.py answers the requests.

function followSliders(selectors) {
  const KEY_HOLD_MS = 800; // presses of an arrow key closer than this are one drag
  const MOST_REELS = 6;
  const root = document.documentElement;
  const reels = new Map(); // by name, each a map from a stop's index to its frame, or to null where it has none
  const shown = new Set(); // the elements that show a frame
  let offer = null, offerText = null, refused = null;
  let pointed = null, used = null, pointerIsDown = false, keyUntil = 0;
  let request = null, drag = null;

  const banner = document.body.appendChild(document.createElement("div"));
  banner.className = "hrv-banner";
  banner.setAttribute("role", "status");

  function currentOffer() {
    const text = document.querySelector("[data-hrv-offer]")?.dataset.hrvOffer ?? null;
    if (text !== offerText) [offer, offerText] = [JSON.parse(text), text];
    return offer;
  }

  const sliderNamed = (key) => currentOffer()?.sliders.find((slider) => slider.key === key);
  const keyUnder = (event) => currentOffer()?.sliders.find(({ key }) => event.target.closest?.(`.st-key-${key}`))?.key;

  function stopOf(slider) {
    const input = document.querySelector(`.st-key-${slider.key} input[type=range]`);
    return input ? slider.inputs.findIndex((value) => Math.abs(value - input.value) < 1e-9) : slider.at;
  }

  function framesOf(slider) {
    const frames = reels.get(slider.reel) ?? new Map();
    reels.delete(slider.reel);
    reels.set(slider.reel, frames);
    if (reels.size > MOST_REELS) reels.delete(reels.keys().next().value);
    return frames;
  }

  // Nearest first. The ends come early, since they decide the axes.
  function missing(slider) {
    const frames = framesOf(slider), at = stopOf(slider);
    const distance = (stop) => Math.min(Math.abs(stop - at), slider.ends.includes(stop) ? 1.5 : Infinity);
    return [...slider.inputs.keys()].filter((stop) => !frames.has(stop)).sort((a, b) => distance(a) - distance(b));
  }

  async function fetchAhead() {
    const slider = sliderNamed(pointerIsDown ? used : (pointed ?? used));
    if (request && request.reel === slider?.reel) return;
    request?.abort();
    request = null;
    const wanted = slider && !document.hidden && offerText !== refused ? missing(slider) : [];
    if (!wanted.length) return;
    const own = (request = Object.assign(new AbortController(), { reel: slider.reel }));
    const base = location.pathname.replace(new RegExp(`(/${offer.address})?/?$`), "");
    try {
      const body = JSON.stringify({ token: offer.token, reel: slider.reel, wanted });
      const reply = await (await fetch(`${base}/${offer.path}`, { method: "POST", body, signal: own.signal })).json();
      for (const [stop, frame] of Object.entries(reply.frames)) framesOf(slider).set(Number(stop), frame);
      if (reply.wait_ms) await new Promise((resume) => setTimeout(resume, reply.wait_ms));
    } catch {
      if (!own.signal.aborted) refused = offerText; // the next page may try again
    }
    if (request !== own) return;
    request = null;
    fetchAhead();
  }

  // Axes, margins and a colour scale with room for all the frames at hand. They change only for one that does not fit.
  function stageFor(name, part, frames, own, complete) {
    const fits = (stage) => Object.entries(part.extents).every(([axis, ends]) => {
      const [a, b] = stage.ranges[axis] ?? [];
      return ends.every((end) => end >= Math.min(a, b) && end <= Math.max(a, b));
    });
    const coloured = (figure) => figure.data.find((trace) => "zmin" in trace);
    const depth = (figure) => (coloured(figure) ? coloured(figure).zmax - coloured(figure).zmin : 0);
    const before = drag.stages[name];
    if (before && fits(before) && depth(part.figure) <= before.depth) return before;

    const parts = [...frames.values()].map((frame) => frame?.parts[name]).filter((each) => each?.figure);
    const most = (size) => parts.map((each) => each.figure).reduce((a, b) => (size(b) > size(a) ? b : a));
    const ranges = {};
    for (const [axis, [first, last]] of Object.entries(part.extents)) {
      const ends = parts.flatMap((each) => each.extents[axis] ?? []);
      const [low, high] = [Math.min(...ends), Math.max(...ends)];
      const varies = ends.some((end) => end !== first && end !== last);
      const spare = varies && !complete ? 0.15 * (high - low) : 0;
      ranges[axis] = first < last ? [low - spare, high + spare] : [high + spare, low - spare];
    }
    const named = (figure) => figure.data.filter((trace) => trace.name && trace.showlegend !== false);
    const wordiest = [most((each) => named(each).map(({ name }) => name).join(" ".repeat(9)).length), most((each) => each.layout.title.text.length)];
    const margins = wordiest.map((figure) => {
      const trial = inPlaceOf(own, figure);
      window.hrvFigures.fit(trial, own.layout.height);
      return trial.layout.margin;
    });
    const least = Object.fromEntries(["t", "b"].map((side) => [side, Math.max(own.layout.margin[side], ...margins.map((each) => each[side]))]));
    const deepest = most(depth);
    return (drag.stages[name] = { ranges, least, depth: depth(deepest), colours: coloured(deepest) });
  }

  // With what Streamlit adds to a figure: its size, the theme and a bold title.
  function inPlaceOf(own, figure) {
    const { data, layout } = structuredClone(figure);
    const { width, height, template } = own.layout;
    layout.title.text = `\x3cb>${layout.title.text}\x3c/b>`;
    return { data, layout: { ...layout, width, height, template } };
  }

  function draw(plot, part, stage) {
    if (plot.hrvFrame?.part === part && plot.hrvFrame.stage === stage && plot.layout.meta.least) return;
    const figure = inPlaceOf(plot.hrvOwn, part.figure);
    for (const [axis, range] of Object.entries(stage.ranges)) {
      figure.layout[axis] = { ...figure.layout[axis], range: [...range], autorange: false };
    }
    for (const trace of figure.data.filter((each) => "zmin" in each)) {
      for (const field of ["zmin", "zmax", "colorscale", "colorbar"]) trace[field] = structuredClone(stage.colours[field]);
    }
    figure.layout.meta.least = stage.least;
    plot.hrvFrame = { part, stage };
    window.Plotly.react(plot, figure);
  }

  // Laid over the page's own text, and made smaller if need be, so that nothing below it moves.
  function write(element, text) {
    const place = element.querySelector(selectors.text);
    const over = place?.querySelector(".hrv-text") ?? place?.appendChild(document.createElement("div"));
    if (!over || (over.className && over.textContent === text)) return;
    Object.assign(over, { className: "hrv-text", textContent: text });
    const own = parseFloat(getComputedStyle(place.firstElementChild).fontSize);
    for (const share of [1, 0.93, 0.86, 0.8, 0.74]) {
      over.style.fontSize = `${own * share}px`;
      over.style.lineHeight = share < 1 ? 1.2 : "";
      if (over.offsetHeight <= place.firstElementChild.offsetHeight + (share < 1 ? 14 : 2)) break;
    }
  }

  function isInView(element) {
    const { top, bottom } = element.getBoundingClientRect();
    return bottom > 0 && top < innerHeight - 40;
  }

  // Returns the elements that now show this frame.
  function show(frame, frames, slider, isHeld) {
    const following = new Set(), drawings = [];
    for (const [name, part] of Object.entries(frame.parts)) {
      for (const field of part.problem ? ["sentence"] : ["sentence", "hint", "record"]) {
        const element = document.querySelector(`.st-key-${field}_${name} ${selectors.element}`);
        if (element) write(element, part.problem ?? part[field]);
        if (element) following.add(element);
      }
      const plot = document.querySelector(`.st-key-${name} ${selectors.plot}`);
      if (!part.figure || !plot?._fullLayout || !plot.layout.width || !isInView(plot)) continue;
      following.add(plot.closest(selectors.element));
      if (!plot.layout.meta.least) {
        const isNew = plot.hrvOwn?.data !== plot.data;
        plot.hrvOwn = { data: plot.data, layout: plot.layout };
        if (isNew) plot.hrvIsFor = offer.sliders.every((each) => stopOf(each) === each.at) ? offerText : null;
        if (!isHeld && plot.hrvIsFor === offerText && stopOf(slider) === slider.at) continue; // the page's own has come
      }
      drawings.push([plot, part, stageFor(name, part, frames, plot.hrvOwn, frames.size === slider.inputs.length)]);
    }
    for (const drawing of drawings) draw(...drawing);
    return following;
  }

  function mark(following) {
    for (const element of shown) if (!following.has(element)) element.removeAttribute("data-hrv-follows");
    for (const element of following) element.toggleAttribute("data-hrv-follows", true);
    shown.clear();
    following.forEach((element) => shown.add(element));
  }

  function announce(state, lines) {
    if (!root.dataset.hrvLive) banner.style.left = `${document.querySelector(selectors.main).getBoundingClientRect().left}px`;
    if (root.dataset.hrvLive !== state) root.dataset.hrvLive = state;
    if (banner.textContent === lines.join("")) return;
    banner.replaceChildren(...lines.map((textContent) => Object.assign(document.createElement("p"), { textContent })));
  }

  function finish() {
    drag = null;
    delete root.dataset.hrvLive;
    root.removeAttribute("data-hrv-held");
    mark(new Set());
    banner.replaceChildren();
    document.querySelectorAll(".hrv-text").forEach((over) => over.remove());
    for (const plot of document.querySelectorAll(selectors.plot)) {
      if (plot.layout?.meta?.least) window.Plotly.react(plot, plot.hrvOwn);
    }
  }

  function follow() {
    const slider = sliderNamed(used), isHeld = pointerIsDown || performance.now() < keyUntil;
    if (!slider) return finish();
    const stop = stopOf(slider), frames = framesOf(slider);
    const pageAgrees = stop === slider.at && document.querySelector(selectors.finished);
    if (pageAgrees && !isHeld) return finish();
    root.toggleAttribute("data-hrv-held", pointerIsDown);
    drag.hasMoved ||= stop !== slider.at;
    if (!drag.hasMoved) return;
    if (drag.reel !== slider.reel) Object.assign(drag, { reel: slider.reel, stages: {} });
    const othersAgree = offer.sliders.every((other) => other === slider || stopOf(other) === other.at);
    const frame = othersAgree ? frames.get(stop) : undefined, label = slider.labels[stop] ?? "This value";
    if (frame) {
      const cautions = frame.cautions.map((text) => `⚠ ${text}`);
      announce("frame", [`${label}. ${offer.advice}`, ...cautions]);
      mark(show(frame, frames, slider, isHeld));
    } else {
      const willCome = frame !== null && offerText !== refused;
      announce("waiting", [pointerIsDown && !willCome ? `${label}: let go to compute it.` : `${label}: computing…`]);
      mark(new Set());
    }
  }

  function tick() {
    try {
      follow();
    } catch (error) {
      finish();
      throw error;
    }
    if (drag) requestAnimationFrame(tick);
  }

  function grab(key) {
    if (!drag) requestAnimationFrame(tick);
    if (!drag || key !== used) drag = {};
    used = pointed = key;
    fetchAhead();
  }

  const on = (names, listener) => names.split(" ").forEach((name) => addEventListener(name, listener, true));
  on("pointerover focusin", (event) => {
    pointed = keyUnder(event);
    if (pointed) fetchAhead();
  });
  on("pointerdown", (event) => {
    keyUntil = 0;
    pointerIsDown = Boolean(keyUnder(event));
    if (pointerIsDown) grab(keyUnder(event));
  });
  on("pointerup pointercancel", () => (pointerIsDown = false));
  on("keydown", (event) => {
    if (!keyUnder(event) || !/^(Arrow|Page|Home|End)/.test(event.key)) return;
    keyUntil = performance.now() + KEY_HOLD_MS;
    grab(keyUnder(event));
  });
  setInterval(fetchAhead, 250); // a new page may have come, with other frames
  return { isReady: (key) => !missing(sliderNamed(key)).length };
}
