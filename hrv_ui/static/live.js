// Shows the server's frames while a slider is held, and until the page has caught up. It computes no result.
// frame/live.py describes the open page's sliders, and frame/ahead.py answers the requests.

function followSliders(selectors) {
  const KEY_HOLD_MS = 800; // presses of an arrow key closer than this are one drag
  const LOST_MS = 3000; // a release that starts no run in this time was lost with the connection
  const MOST_REELS = 6;
  const root = document.documentElement;
  const find = (selector) => document.querySelector(selector);
  const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const banner = document.body.appendChild(made("div", { className: "hrv-banner", role: "status" }));
  const reels = new Map(); // by name, each a map from a stop's index to its frame, or to null where it has none
  let offer = null, offerText = null, refusedOffer = null, request = null;
  let pointed = null, used = null, usedAnother = false, pointerIsDown = false, keyUntil = 0, drag = null;

  function sliders() {
    const text = find("[data-hrv-offer]")?.dataset.hrvOffer ?? null;
    if (text !== offerText) [offer, offerText] = [JSON.parse(text), text];
    return offer?.sliders ?? [];
  }
  const sliderNamed = (key) => sliders().find((slider) => slider.key === key);
  const keyUnder = (event) => sliders().find(({ key }) => event.target.closest?.(`.st-key-${key}`))?.key;

  // By its text, since the element rounds a link's value to its steps. A word is the whole recording.
  function stopOf(slider) {
    const text = find(`.st-key-${slider.key} ${selectors.thumb}`)?.getAttribute("aria-valuetext");
    const value = Number(text?.replaceAll(",", ""));
    return text ? slider.stops.findIndex((stop) => (stop ? Math.abs(stop - value) < 1e-9 : isNaN(value))) : slider.at;
  }

  function framesOf(slider) {
    const frames = reels.get(slider.reel) ?? new Map();
    reels.delete(slider.reel);
    reels.set(slider.reel, frames);
    if (reels.size > MOST_REELS) reels.delete(reels.keys().next().value);
    return frames;
  }

  // Nearest first. But the ends decide the axes, so they come early, and before all others once a drag has begun.
  function missing(slider) {
    const frames = framesOf(slider), at = stopOf(slider);
    const distance = (stop) => Math.min(Math.abs(stop - at), slider.ends.includes(stop) ? (drag ? -1 : 1.5) : Infinity);
    return [...slider.stops.keys()].filter((stop) => !frames.has(stop)).sort((a, b) => distance(a) - distance(b));
  }

  async function fetchAhead() {
    const slider = sliderNamed(pointerIsDown ? used : (pointed ?? used));
    if (request && request.reel === slider?.reel) return;
    request?.abort();
    request = null;
    const wanted = slider && !document.hidden && offerText !== refusedOffer ? missing(slider) : [];
    if (!wanted.length) return;
    const own = (request = Object.assign(new AbortController(), { reel: slider.reel }));
    const base = location.pathname.replace(new RegExp(`(/${offer.address})?/?$`), "");
    try {
      const body = JSON.stringify({ token: offer.token, reel: slider.reel, wanted });
      const reply = await (await fetch(`${base}/${offer.path}`, { method: "POST", body, signal: own.signal })).json();
      for (const [stop, frame] of Object.entries(reply.frames)) framesOf(slider).set(Number(stop), frame);
      if (reply.wait_ms) await new Promise((resume) => setTimeout(resume, reply.wait_ms));
    } catch {
      if (!own.signal.aborted) refusedOffer = offerText; // until the next page or grab
    }
    if (request !== own) return;
    request = null;
    fetchAhead();
  }

  const isFrame = (plot) => Boolean(plot.layout?.meta?.least);
  const coloured = (figure) => figure.data.find((trace) => "zmin" in trace);
  const depth = (figure) => (coloured(figure) ? coloured(figure).zmax - coloured(figure).zmin : 0);

  // With the size and the theme that Streamlit gave the plot.
  function asOn(plot, figure) {
    const { data, layout } = structuredClone(figure), { width, height, template } = plot.layout;
    return { data, layout: { ...layout, width, height, template } };
  }

  function holds(stage, part) {
    const between = (end, [a, b] = []) => end >= Math.min(a, b) && end <= Math.max(a, b);
    const fits = ([axis, ends]) => ends.every((end) => between(end, stage.ranges[axis]));
    return Object.entries(part.extents).every(fits) && depth(part.figure) <= depth(stage.deepest);
  }

  // Axes, margins and a colour scale with room for all the frames at hand, and to spare while more are to come.
  function stageFor(plot, parts, isComplete) {
    const ranges = {};
    for (const [axis, [first, last]] of parts.flatMap((part) => Object.entries(part.extents))) {
      if (ranges[axis]) continue;
      const ends = parts.flatMap((part) => part.extents[axis] ?? []), low = Math.min(...ends), high = Math.max(...ends);
      const spare = isComplete || plot.hrvOwn.layout[axis]?.autorange !== true ? 0 : 0.15 * (high - low);
      const range = [low < 0 ? low - spare : Math.max(0, low - spare), high + spare];
      ranges[axis] = first < last ? range : range.reverse();
    }
    const most = (size) => parts.map((part) => part.figure).reduce((a, b) => (size(b) > size(a) ? b : a));
    const keys = ({ data }) => data.filter((trace) => trace.name && trace.showlegend !== false);
    const least = { ...plot.hrvOwn.layout.margin };
    const legendLength = (figure) => keys(figure).reduce((sum, { name }) => sum + name.length + 9, 0);
    for (const size of [legendLength, (figure) => figure.layout.title.text.length + figure.layout.meta.room.above]) {
      const trial = asOn(plot, most(size));
      window.hrvFigures.fit(trial, plot.layout.height);
      for (const side of ["t", "b"]) least[side] = Math.max(least[side], trial.layout.margin[side]);
    }
    return { ranges, least, deepest: most(depth) };
  }

  function draw(plot, part, stage) {
    const figure = asOn(plot, part.figure), { layout } = figure;
    for (const [axis, range] of Object.entries(stage.ranges)) {
      if (!layout.meta.unheld.includes(axis)) layout[axis] = { ...layout[axis], range: [...range] };
    }
    if (coloured(figure)) {
      const { zmin, zmax, colorscale, colorbar } = structuredClone(coloured(stage.deepest));
      Object.assign(coloured(figure), { zmin, zmax, colorscale, colorbar });
    }
    for (const { legendgroup } of plot.hrvOwn.data.filter((trace) => trace.visible === "legendonly")) {
      for (const trace of figure.data) if (trace.legendgroup === legendgroup) trace.visible = "legendonly";
    }
    layout.meta.least = stage.least;
    plot.hrvPart = part;
    window.Plotly.react(plot, figure);
  }

  // Laid over the page's own text, and made smaller if need be, so that nothing below it moves.
  function write(element, text) {
    const place = element.querySelector(selectors.text);
    const over = place.querySelector(".hrv-text") ?? place.appendChild(made("div", { className: "hrv-text" }));
    if (over.textContent === text) return;
    const room = place.firstElementChild;
    Object.assign(over, { textContent: text, style: "" });
    for (let share = 1; share > 0.7 && over.offsetHeight > room.offsetHeight + 14; share -= 0.06) {
      over.style = `font-size: ${share * parseFloat(getComputedStyle(room).fontSize)}px; line-height: 1.2`;
    }
  }

  function isInView(element, margin) {
    const box = element?.getBoundingClientRect();
    return box?.bottom > margin && box.top < innerHeight - 40;
  }

  // Returns the elements that show this frame. A chart out of view is left as it is, and so greyed.
  function show(frame, frames, slider, isCaughtUp) {
    const following = [], drawings = [];
    for (const [name, part] of Object.entries(frame.parts)) {
      if (part.problem) continue;
      for (const field of ["sentence", "hint", "record"]) {
        const element = find(`.st-key-${field}_${name} ${selectors.element}:has(${selectors.text} > *)`);
        if (element) write(element, part[field]);
        if (element) following.push(element);
      }
      const plot = find(`.st-key-${name} ${selectors.plot}`);
      if (!part.figure || !plot?._fullLayout || !plot.layout.width) continue;
      const isRight = isFrame(plot) ? plot.hrvPart === part : isCaughtUp && !drag.outdated.has(plot);
      if (isRight || isInView(plot, 0)) following.push(plot.closest(selectors.element));
      if (isRight || !isInView(plot, 0)) continue;
      if (!isFrame(plot)) plot.hrvOwn = { data: plot.data, layout: plot.layout };
      if (!drag.stages[name] || !holds(drag.stages[name], part)) {
        const parts = [...frames.values()].map((each) => each?.parts[name]).filter((each) => each?.figure);
        drag.stages[name] = stageFor(plot, parts, frames.size === slider.stops.length);
      }
      drawings.push([plot, part, drag.stages[name]]);
    }
    for (const drawing of drawings) draw(...drawing);
    return following;
  }

  function mark(state, following, lines) {
    for (const element of document.querySelectorAll("[data-hrv-follows]")) {
      if (!following.includes(element)) element.removeAttribute("data-hrv-follows");
    }
    for (const element of following) element.toggleAttribute("data-hrv-follows", true);
    root.toggleAttribute("data-hrv-held", Boolean(state) && pointerIsDown);
    if (!state) delete root.dataset.hrvLive;
    else if (root.dataset.hrvLive !== state) root.dataset.hrvLive = state;
    if (banner.textContent === lines.join("")) return;
    if (!banner.textContent) banner.style.left = `${find(selectors.main).getBoundingClientRect().left}px`;
    const paragraph = (line) => made("p", { textContent: line, className: line[0] === "⚠" ? "hrv-caution" : "" });
    banner.replaceChildren(...lines.map(paragraph));
  }

  function restore() {
    for (const plot of [...document.querySelectorAll(selectors.plot)].filter((each) => isFrame(each) && each.hrvOwn)) {
      const { width, height } = plot.layout;
      window.Plotly.react(plot, { data: plot.hrvOwn.data, layout: { ...plot.hrvOwn.layout, width, height } });
    }
  }

  function finish() {
    drag.watcher.disconnect();
    drag = null;
    mark("", [], []);
    document.querySelectorAll(".hrv-text").forEach((over) => over.remove());
    restore();
  }

  function follow() {
    const slider = sliderNamed(used), isHeld = pointerIsDown || performance.now() < keyUntil;
    if (!slider) return finish();
    const stop = stopOf(slider), frames = framesOf(slider), isRunning = !find(selectors.finished);
    const ahead = offer.sliders.filter((each) => stopOf(each) !== each.at);
    if (!ahead.length && !isHeld && !isRunning) return finish();
    if (ahead.length) document.querySelectorAll(selectors.plot).forEach((plot) => drag.outdated.add(plot));
    if (isHeld || isRunning) drag.activeAt = performance.now();
    if (!isRunning) drag.outdatedOffer = null;
    drag.hasMoved ||= ahead.length > 0;
    if (!drag.hasMoved) return;
    if (drag.reel !== slider.reel) Object.assign(drag, { reel: slider.reel, stages: {} });

    const label = (each) => each.labels[stopOf(each)] ?? "This value";
    if (performance.now() - drag.activeAt > LOST_MS) {
      return mark("waiting", [], [`${label(ahead[0])} has not reached the server. Move that slider again.`]);
    }
    const isCurrent = offerText !== drag.outdatedOffer && ahead.every((each) => each === slider);
    const frame = isCurrent && slider.ends.every((end) => frames.has(end)) ? frames.get(stop) : undefined;
    if (!frame) {
      const mustLetGo = pointerIsDown && (frame === null || stop < 0 || offerText === refusedOffer);
      return mark("waiting", [], [`${label(slider)}: ${mustLetGo ? "let go to compute it." : "computing…"}`]);
    }
    const [name, first] = Object.entries(frame.parts)[0];
    const lines = [first.problem ? `${label(slider)}: ${first.problem}` : `${label(slider)}. ${offer.advice}`];
    if (!first.problem && !isInView(find(`.st-key-sentence_${name}`), 120)) lines.push(first.sentence);
    lines.push(...frame.cautions.map((text) => `⚠ ${text}`));
    mark("frame", show(frame, frames, slider, !ahead.length && !isHeld), lines);
  }

  // Whatever goes wrong, the page is left as Streamlit drew it.
  function followSafely() {
    try {
      if (drag) follow();
    } catch (error) {
      if (drag) finish();
      throw error;
    }
  }

  function grab(key) {
    refusedOffer = null;
    // Another control has started this run, so the offer may be of settings that are gone.
    const outdatedOffer = !find(selectors.finished) && (!drag || usedAnother) ? offerText : drag?.outdatedOffer;
    usedAnother = false;
    if (drag && key === used) return Object.assign(drag, { outdatedOffer });
    drag?.watcher.disconnect();
    const watcher = new MutationObserver(followSafely);
    const own = (drag = { watcher, outdatedOffer, outdated: new WeakSet(), hasMoved: drag?.hasMoved });
    watcher.observe(find(`.st-key-${key}`), { subtree: true, attributeFilter: ["aria-valuetext"] });
    used = pointed = key;
    (function atEachPaint() {
      if (drag !== own) return;
      requestAnimationFrame(atEachPaint);
      followSafely();
    })();
    fetchAhead();
  }

  const on = (names, listener) => names.split(" ").forEach((name) => addEventListener(name, listener, true));
  on("pointerover focusin", (event) => {
    pointed = keyUnder(event);
    if (pointed) fetchAhead();
  });
  on("pointerdown", (event) => {
    [pointerIsDown, keyUntil] = [event.button === 0 && Boolean(keyUnder(event)), 0];
    if (pointerIsDown) grab(keyUnder(event));
    else usedAnother = true;
  });
  on("pointerup pointercancel", () => (pointerIsDown = false));
  on("keydown", (event) => {
    usedAnother ||= !keyUnder(event);
    if (!keyUnder(event) || !/^(Arrow|Page|Home|End)/.test(event.key)) return;
    keyUntil = performance.now() + KEY_HOLD_MS;
    grab(keyUnder(event));
  });
  setInterval(() => {
    if (!drag) restore(); // Streamlit may have taken a frame for its own figure, and drawn it again
    fetchAhead(); // a new page may have come, with other frames
  }, 250);
  return { isReady: (key) => !missing(sliderNamed(key)).length };
}
