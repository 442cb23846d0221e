"use strict";
// Whatever comes from the database goes into the page by textContent alone.

const $ = (selector) => document.querySelector(selector);
const words = $("#words").dataset;
const say = (word, value) => words[word].replace(/\{\w+\}/, value);
const isMissed = (point) => point.outcome === "lost" || point.outcome === "unknown";

const silenceLimit = 5000; // ms; the server speaks every 2 s
const mapInterval = 5000;

let state = null; // the last event
let receivedAt = 0;
let connected = false;
let coverage = null;

// Connection

let source = null;
let dialledAt = 0;

function connect() {
  source?.close();
  dialledAt = performance.now();
  source = new EventSource("events");
  source.onmessage = (message) => receive(JSON.parse(message.data));
  source.onerror = () => {
    source.close();
    connected = false;
    showStatus();
  };
}

function receive(next) {
  const otherRun = next.title !== state?.title;
  state = next;
  receivedAt = performance.now();
  connected = true;

  if (otherRun) {
    coverage = null;
    showMapWords();
  }
  showFigures();
  showRows();
  showStatus();
  drawChart();
  drawMap();
  if (otherRun) fetchMap();
}

// A connection over Wi-Fi can die without an error, so silence counts as one.
function watch() {
  const now = performance.now();
  if (now - receivedAt > silenceLimit) connected = false;

  const wait = source.readyState === EventSource.CLOSED ? 1000 : silenceLimit;
  if (!connected && now - dialledAt > wait) connect();
  showStatus();
}

// Figures

function age(seconds) {
  return seconds == null ? null : seconds + (performance.now() - receivedAt) / 1000;
}

function duration(seconds) {
  if (seconds == null) return "–";
  if (seconds < 120) return say("s", Math.floor(seconds));
  if (seconds < 7200) return say("min", Math.floor(seconds / 60));
  return say("h", Math.floor(seconds / 3600));
}

function condition() {
  if (state?.finished) return "ended";
  if (!connected) return "offline";
  if (state.problem) return "problem";
  if (!state.points) return "waiting";
  return (age(state.record_age_s) ?? Infinity) > state.patience_s ? "quiet" : "live";
}

function setText(selector, text) {
  if ($(selector).textContent !== text) $(selector).textContent = text;
}

function showStatus() {
  const now = condition();
  document.body.dataset.state = now;

  let text = now === "problem" ? state.problem : say(now, duration(age(state?.record_age_s)));
  if (now === "ended" && !connected) text += " " + words.offline;
  setText("#status", text);

  for (const [id, seconds] of [["#heard", age(state?.heard_age_s)], ["#fix", age(state?.fix_age_s)]]) {
    setText(id + " b", duration(seconds));
    $(id).classList.toggle("bad", now !== "ended" && seconds > state?.patience_s);
  }
  sound();
}

function showFigure(id, value, unit, remarks, bad) {
  const suffix = document.createElement("span");
  suffix.textContent = value == null ? "" : " " + unit;
  $(id + " b").replaceChildren(value ?? "–", suffix);
  $(id + " small").textContent = remarks.filter(Boolean).join("\n");
  $(id).classList.toggle("bad", Boolean(bad));
}

function showWay(id, way) {
  const whole = Math.floor(way.margin_db); // never rounded up to what is needed
  const margin = way.margin_db == null ? null : (whole > 0 ? "+" : "") + whole;
  const level = way.latest_dbm != null && say("latest", Math.round(way.latest_dbm));
  const remarks = [level, way.silent && words.silent, way.short && words.short, way.noisy && words.noisy];
  showFigure(id, margin, "dB", remarks, way.short || way.silent);
}

function showFigures() {
  showWay("#out", state.out);
  showWay("#back", state.back);

  const loss = state.loss;
  showFigure("#loss", loss.share == null ? null : Math.round(100 * loss.share), "%", [
    loss.share != null && say("of", loss.of),
    loss.unanswered && say("unanswered", loss.unanswered),
    loss.blocked && say("blocked", loss.blocked),
  ], loss.too_high);

  const meters = state.distance_m;
  if (meters >= 9999.5) showFigure("#distance", (meters / 1000).toFixed(1), "km", []);
  else showFigure("#distance", meters == null ? null : Math.round(meters), "m", []);

  $("#simulated").hidden = !state.simulated;
  setText("#title", state.title);
  setText("#setting", state.setting && state.setting + "\n" + say("needed", state.required_db));
}

// With several responders, the figures, the chart and the tone of one link would mix them up.
function showRows() {
  $("#responders").hidden = !state.rows;
  for (const id of ["#figures", "#levels", "#tone"]) $(id).hidden = Boolean(state.rows);

  const body = $("#responders tbody");
  body.replaceChildren();
  for (const row of state.rows ?? []) {
    const margin = row.margin_db == null ? "–" : Math.floor(row.margin_db);
    const line = body.insertRow();
    line.classList.toggle("bad", row.silent || row.short || row.lossy);
    const texts = [row.name, `${row.answered} / ${row.sent}`, row.relayed, row.silent ? words.silent : margin];
    for (const text of texts) line.insertCell().textContent = text;
  }
}

// Drawing

const dot = ([x, y]) => `M${x},${y}h.01`;
const cross = ([x, y]) => `M${x - 3},${y - 3}l6,6m0,-6l-6,6`;
const triangle = ([x, y], r) => `M${x},${y - r}l${r},${2 * r}h${-2 * r}z`;
const trace = (selector, parts) => $(selector).setAttribute("d", parts.join(""));

function label(x, y, anchor, text) {
  const element = document.createElementNS($("#chart").namespaceURI, "text");
  element.setAttribute("x", x);
  element.setAttribute("y", y);
  element.setAttribute("text-anchor", anchor);
  element.textContent = text;
  return element;
}

function drawChart() {
  const left = 36, right = 354, top = 8, bottom = 152, missedRow = 164;
  const points = state.points ?? [];
  const heard = points.filter((p) => p.level_dbm != null);
  const thresholds = [state.out.threshold_dbm, state.back.threshold_dbm].filter((t) => t != null);
  const levels = heard.map((p) => p.level_dbm).concat(thresholds);
  if (levels.length === 0) levels.push(-130, -100);

  const step = Math.max(...levels) - Math.min(...levels) > 50 ? 20 : 10;
  const low = step * Math.floor((Math.min(...levels) - 1) / step);
  const high = step * Math.ceil((Math.max(...levels) + 1) / step);
  const span = Math.max(30, ...points.map((p) => p.before_s));
  const x = (p) => right - (p.before_s / span) * (right - left);
  const y = (level) => bottom - ((level - low) / (high - low)) * (bottom - top);
  const line = (level) => `M${left},${y(level)}H${right}`;

  const ticks = [];
  for (let level = low; level <= high && ticks.length < 20; level += step) ticks.push(level);
  trace("#chart .grid", ticks.map(line));
  trace("#chart .threshold", thresholds.length ? [line(Math.max(...thresholds))] : []);
  for (const direction of ["out", "back"]) {
    trace("#chart ." + direction, heard.filter((p) => p.direction === direction).map((p) => dot([x(p), y(p.level_dbm)])));
  }
  trace("#chart .missed", points.filter(isMissed).map((p) => cross([x(p), missedRow])));
  trace("#chart .blocked", points.filter((p) => p.outcome === "blocked").map((p) => triangle([x(p), missedRow], 3)));

  $("#chart g").replaceChildren(
    ...ticks.map((level) => label(left - 4, y(level) + 4, "end", level)),
    label(left, 186, "start", "−" + (span < 600 ? say("s", Math.round(span)) : duration(span))),
    label(right, 186, "end", "0"),
  );
}

// projection fits the places into the map, north up, and tells its pixels to the metre.
function projection(places) {
  const size = 360, room = 330, metersPerDegree = 111195, leastSpan = 100;
  const [longitude, latitude] = places[0];
  const shrink = Math.cos((latitude * Math.PI) / 180);
  const meters = (p) => [(((p[0] - longitude + 540) % 360) - 180) * shrink * metersPerDegree, (p[1] - latitude) * metersPerDegree];

  const [east, north] = [0, 1].map((axis) => {
    const values = places.map((p) => meters(p)[axis]);
    return { middle: (Math.min(...values) + Math.max(...values)) / 2, span: Math.max(...values) - Math.min(...values) };
  });
  const scale = room / Math.max(east.span, north.span, leastSpan);
  const locate = (p) => [size / 2 + (meters(p)[0] - east.middle) * scale, size / 2 - (meters(p)[1] - north.middle) * scale];
  return { locate, scale };
}

function drawMap() {
  const placed = (state.points ?? []).filter((p) => p.place);
  const corners = coverage?.areas ? [coverage.south_west, coverage.north_east] : [];
  $("#ground").hidden = placed.length + corners.length === 0;
  if ($("#ground").hidden) return;

  const origin = state.origin ? [state.origin] : [];
  const track = placed.map((p) => p.place);
  const { locate, scale } = projection([...origin, ...corners, ...track]);

  for (const kind of ["holds", "does_not_hold", "not_known"]) trace("#areas ." + kind, [coverage?.areas?.[kind] ?? ""]);
  if (corners.length) {
    const [[west, south], [east, north]] = corners.map(locate);
    $("#areas").setAttribute("transform", `translate(${west},${south}) scale(${(east - west) / coverage.columns},${(north - south) / coverage.rows})`);
  }

  const marks = (kind) => coverage?.marks?.[kind] ?? [];
  const missed = [...marks("some_lost"), ...marks("all_lost"), ...placed.filter(isMissed).map((p) => p.place)];
  trace("#map .delivered", marks("delivered").map(locate).map(dot));
  trace("#map .track", track.map((p, i) => (i ? "L" : "M") + locate(p)));
  trace("#map .missed", missed.map(locate).map(cross));
  trace("#map .origin", origin.map((p) => triangle(locate(p), 8)));
  trace("#map .here", track.slice(-1).map(locate).map(([x, y]) => `M${x - 7},${y}a7,7 0 1 0 14,0a7,7 0 1 0 -14,0`));

  const decade = 10 ** Math.floor(Math.log10(120 / scale));
  const bar = [5, 2, 1].map((n) => n * decade).find((length) => length * scale <= 120) ?? decade;
  trace("#map .scale", [`M10,346v4h${bar * scale}v-4`]);
  $("#map text").textContent = bar < 1000 ? bar + " m" : bar / 1000 + " km";
}

function showMapWords() {
  const paragraph = (text) => Object.assign(document.createElement("p"), { textContent: text });
  $("#caveats").replaceChildren(...(coverage?.caveats ?? []).map(paragraph));
  $("#notes").replaceChildren(...(coverage?.notes ?? []).map(paragraph));
}

let fetchingMap = false;

// The server decides when a map is worth learning again. Until then it repeats the last.
async function fetchMap() {
  if (fetchingMap || !connected || document.hidden || !state.origin || !state.points) return;
  const title = state.title;
  fetchingMap = true;
  try {
    const response = await fetch("map/" + state.run, { signal: AbortSignal.timeout?.(120000) });
    const next = response.ok ? await response.json() : null;
    if (next && title === state.title) {
      coverage = next;
      showMapWords();
      drawMap();
    }
  } catch {
    // The status tells of a lost connection, and the last map stays.
  } finally {
    fetchingMap = false;
  }
}

// Tone

let tone = null;

// toneHalted is true while the tone is on and the browser has suspended or interrupted it.
const toneHalted = () => tone !== null && tone.context.state !== "running";

function resumeTone() {
  // A refusal leaves the warning up, and the next touch tries again.
  if (toneHalted()) tone.context.resume().catch(() => {});
}

function toggleTone() {
  if (tone) {
    tone.context.close();
    tone = null;
  } else {
    // An iPhone's silent switch mutes any other type of session.
    if (navigator.audioSession) navigator.audioSession.type = "playback";
    const context = new AudioContext();
    context.onstatechange = sound;
    tone = { context, oscillator: new OscillatorNode(context), volume: new GainNode(context, { gain: 0 }) };
    tone.oscillator.connect(tone.volume).connect(context.destination);
    tone.oscillator.start();
  }
  $("#tone").setAttribute("aria-pressed", Boolean(tone));
  sound();
}

// pitch rises an octave for each 15 dB of the weaker direction. It is null while no margin is current.
function pitch() {
  if (condition() !== "live" || state.out.silent || state.back.silent) return null;
  const margins = [state.out.margin_db, state.back.margin_db].filter((m) => m != null);
  if (margins.length === 0) return null;
  return 220 * 2 ** (Math.min(Math.max(Math.min(...margins), -10), 75) / 15);
}

function sound() {
  $("#halted").hidden = !toneHalted(); // silence would otherwise read as no margin
  if (!tone) return;
  const hertz = pitch();
  const now = tone.context.currentTime;
  tone.volume.gain.setTargetAtTime(hertz ? 0.3 : 0, now, 0.03);
  if (hertz) tone.oscillator.frequency.setTargetAtTime(hertz, now, 0.03);
}

$("#tone").onclick = toggleTone;
// Safari sends no click for a touch on plain text.
for (const gesture of ["touchend", "click"]) document.addEventListener(gesture, resumeTone);
// A sleeping phone stops the clock that ages are counted on.
document.onvisibilitychange = () => {
  if (document.hidden) return;
  resumeTone();
  connected = false;
  connect();
  showStatus();
};
connect();
setInterval(watch, 250);
setInterval(fetchMap, mapInterval);
