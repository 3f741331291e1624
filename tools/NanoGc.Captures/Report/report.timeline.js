
const timeline = byId('timeline');
const [PAUSES_HEIGHT, LANE_HEIGHT, ARENA_HEIGHT, NARROWEST_VIEW] = [140, 18, 76, 100];
const whole = { from: data.start, to: Math.max(data.end, data.start + NARROWEST_VIEW) };
let view = whole;

const unpack = rows => rows.map(([start, length, count = 1, least = length, greatest = length]) =>
  ({ start, end: start + length, count, least, greatest }));
const pauses = unpack(data.pauses);
const landmarks = unpack(data.landmarks);
const cuts = unpack(data.cuts);
const arenaUse = unpack(data.arena?.rows ?? []);
const lanes = data.lanes.map(({ name, rows }) => ({ name, colour: name, stretches: unpack(rows) }));
if (cuts.length > 0) {
  lanes.push({ name: 'power cut', colour: 'cut', stretches: cuts });
}

/** The stretches in view. Those that start in one pixel are joined, so a long run draws quickly and keeps its peaks. */
function visible(stretches, x) {
  const joined = [];
  for (const stretch of stretches.filter(({ start, end }) => end >= view.from && start <= view.to)) {
    const last = joined.at(-1);
    if (last && Math.round(x(last.start)) === Math.round(x(stretch.end))) {
      last.end = stretch.end;
      last.count += stretch.count;
      last.least = Math.min(last.least, stretch.least);
      last.greatest = Math.max(last.greatest, stretch.greatest);
    } else {
      joined.push({ ...stretch });
    }
  }

  return joined;
}

function describePulses(name, { start, count, greatest }) {
  const length = greatest === 0 ? '' : `${count > 1 ? ', the longest' : ':'} ${formatTime(greatest)}`;
  return `${count > 1 ? `${formatNumber(count)} × ` : ''}${name}${length}\nat ${formatTime(start, 6)}`;
}

// A long capture's neighbouring pulses arrive merged, and must not pass for one long pulse.
const isPale = ({ start, end, count }, x) => count > 1 && x(end) - x(start) > 4;

function drawStretch(plot, x, colour, stretch, top, bottom) {
  plot.pen.globalAlpha = isPale(stretch, x) ? 0.3 : 1;
  plot.box(colour, x(stretch.start), x(stretch.end), top, bottom);
  plot.pen.globalAlpha = 1;
}

function drawPauses(plot, x, bottom) {
  const shown = visible(pauses, x);
  const tallest = Math.max(data.budget ?? 1, ...[...shown, ...visible(landmarks, x)].map(pause => pause.greatest)) * 1.1;
  const y = linear(0, tallest, bottom, plot.top);
  plot.yAxis(linearTicks(0, tallest, 6), y, formatTime);

  // Misses come last, so that no neighbour hides one.
  const isMiss = pause => pause.greatest > (data.budget ?? Infinity);
  for (const pause of [...shown.filter(pause => !isMiss(pause)), ...shown.filter(isMiss), ...visible(landmarks, x)]) {
    drawStretch(plot, x, isMiss(pause) ? 'miss' : 'pause', pause, y(pause.greatest), bottom);
  }

  const note = shown.some(pause => isPale(pause, x)) ? '; a pale bar is the longest of several' : '';
  plot.text('faint', shown.length > 0 ? `pause length${note}` : 'no pauses here', plot.left, plot.top - 9, 'left');
  if (data.budget) {
    plot.line('miss', [[plot.left, y(data.budget)], [plot.right, y(data.budget)]], 1.5, [5, 3]);
    plot.text('miss', `- - budget ${formatTime(data.budget)}`, plot.right, plot.top - 9, 'right');
  }

  return { bottom, shown, describe: pause => describePulses('pause', pause) };
}

function drawLane(plot, x, bottom, { name, colour, stretches }) {
  const shown = visible(stretches, x);
  plot.text(colour, name, plot.left - 6, bottom - 6, 'right');
  shown.forEach(pulse => drawStretch(plot, x, colour, pulse, bottom - 12, bottom));
  return { bottom, shown, describe: pulse => describePulses(name, pulse) };
}

function drawArena(plot, x) {
  // A sample holds until the next one.
  const held = arenaUse.map((sample, index) => ({ ...sample, end: arenaUse[index + 1]?.start ?? whole.to }));
  const shown = visible(held, x);
  const y = linear(0, data.arena.bytes, plot.bottom, plot.bottom - ARENA_HEIGHT + 14);
  plot.yAxis([0, data.arena.bytes], y, formatSize);
  plot.text('arena', 'arena use', plot.left - 6, y(data.arena.bytes / 2), 'right');
  const outline = shown.flatMap(({ start, end, greatest }) => [start, end].map(time => [clamp(x(time), plot.left, plot.right), y(greatest)]));
  if (outline.length > 0) {
    plot.line('arena', outline, 1.5);
    plot.pen.lineTo(outline.at(-1)[0], plot.bottom);
    plot.pen.lineTo(outline[0][0], plot.bottom);
    plot.pen.globalAlpha = 0.2;
    plot.pen.fill();
  }

  return { bottom: plot.bottom, shown, describe: sample => `${formatSize(sample.greatest)} in use\nat ${formatTime(sample.start, 6)}` };
}

let timeAt;
timeline.style.height = `${PAUSES_HEIGHT + lanes.length * LANE_HEIGHT + (data.arena ? ARENA_HEIGHT : 0) + 40}px`;
const redrawTimeline = mount(timeline, plot => {
  const x = linear(view.from, view.to, plot.left, plot.right);
  timeAt = linear(plot.left, plot.right, view.from, view.to);
  const [size, unit] = unitOf(Math.max(Math.abs(view.from), Math.abs(view.to)));
  plot.xAxis(linearTicks(view.from, view.to, (plot.right - plot.left) / 90), x, time => `${formatNumber(time / size, 9)} ${unit}`);
  const floor = plot.top + PAUSES_HEIGHT;
  const rows = [drawPauses(plot, x, floor), ...lanes.map((lane, index) => drawLane(plot, x, floor + (index + 1) * LANE_HEIGHT, lane))];
  if (data.arena) {
    rows.push(drawArena(plot, x));
  }

  byId('range').value = `${formatTime(view.to - view.from)} from ${formatTime(view.from, 6)}`;
  return (atX, atY) => {
    const row = rows.find(({ bottom }) => atY <= bottom + 3);
    const distance = ({ start, end }) => Math.max(x(start) - atX, atX - x(end), 0);
    const found = row && nearest(row.shown, distance);
    return found && distance(found) < 6 ? row.describe(found) : null;
  };
});

function show(from, span) {
  const length = clamp(span, NARROWEST_VIEW, whole.to - whole.from);
  const start = clamp(from, whole.from, whole.to - length);
  view = { from: start, to: start + length };
  redrawTimeline();
}

function zoom(factor, about = (view.from + view.to) / 2) {
  const span = view.to - view.from;
  const scale = Math.max(factor, NARROWEST_VIEW / span);
  show(about - (about - view.from) * scale, span * scale);
}

const pan = share => show(view.from + (view.to - view.from) * share, view.to - view.from);
const showAll = () => show(whole.from, Infinity);
const showPause = ({ start, length }) => show(Number(start) - 2 * length, 5 * length);

byId('zoom-in').addEventListener('click', () => zoom(0.5));
byId('zoom-out').addEventListener('click', () => zoom(2));
byId('zoom-all').addEventListener('click', showAll);
byId('zoom-worst').addEventListener('click', () => showPause(data.worst));
byId('zoom-worst').disabled = !data.worst;
byId('misses')?.addEventListener('click', ({ target }) => {
  if (target.dataset.start) {
    showPause(target.dataset);
    timeline.scrollIntoView({ block: 'nearest' });
  }
});

timeline.addEventListener('dblclick', showAll);
timeline.addEventListener('wheel', event => {
  const before = view;
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    pan(event.deltaX * pixels / timeline.clientWidth);
  } else {
    zoom(2 ** (event.deltaY * pixels / 200), timeAt(event.offsetX));
  }

  // Once all is in view, scrolling down moves the page.
  if (event.deltaY < 0 || view.from !== before.from || view.to !== before.to) {
    event.preventDefault();
  }
}, { passive: false });

timeline.addEventListener('keydown', event => {
  const actions = { '+': () => zoom(0.5), '=': () => zoom(0.5), '-': () => zoom(2), ArrowLeft: () => pan(-0.2), ArrowRight: () => pan(0.2), Home: showAll };
  if (actions[event.key] && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    actions[event.key]();
  }
});

let grabbedTime;
timeline.addEventListener('pointerdown', event => {
  grabbedTime = timeAt(event.offsetX);
  timeline.setPointerCapture(event.pointerId);
});
timeline.addEventListener('pointermove', event => {
  if (timeline.hasPointerCapture(event.pointerId)) {
    show(view.from + grabbedTime - timeAt(event.offsetX), view.to - view.from);
  }
});
