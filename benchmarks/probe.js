// Watches a page's charts, the same way for our apps and for the baseline.
window.probe = (() => {
  const CHARTS = ".cl-chart svg.marks, .jp-RenderedImage img";
  const charts = () => [...document.querySelectorAll(CHARTS)].filter((c) => c.checkVisibility());
  const isDrawn = (chart) => chart.naturalWidth || chart.querySelector(".role-mark > *");
  const slider = () =>
    [...document.querySelectorAll("input[type=range], .noUi-target")].find((s) => s.checkVisibility());
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const state = { paints: [], blankFrames: 0 };
  let changed = false;
  let onPaint = () => {};

  const expected = charts().length;
  const RESULTS = ".cl-chart-canvas, .cl-headline, .widget-output";
  new MutationObserver((records) => {
    changed ||= records.some(({ target }) => (target.closest ? target : target.parentElement)?.closest(RESULTS));
  }).observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });

  let nextFrame;
  function frame() {
    const complete = charts().filter(isDrawn).length >= expected;
    if (!complete) state.blankFrames += 1;
    if (changed && complete) {
      changed = false;
      // A task queued from an animation frame runs once that frame is painted.
      setTimeout(() => onPaint(state.paints.push(performance.now())));
    }
    nextFrame = requestAnimationFrame(frame);
  }

  // Looking at every frame takes processor time, so a page that waits for its turn does not.
  function watch(isOn = true) {
    cancelAnimationFrame(nextFrame);
    if (isOn) frame();
  }

  function set(fraction) {
    const control = slider();
    if (control.noUiSlider) {
      const { min, max } = control.noUiSlider.options.range;
      control.noUiSlider.set(min + fraction * (max - min));
    } else {
      control.value = Number(control.min) + fraction * (control.max - control.min);
      control.dispatchEvent(new Event("input"));
    }
  }

  const nextPaint = () =>
    new Promise((resolve, reject) => {
      onPaint = resolve;
      setTimeout(() => reject(new Error("the slider moved and nothing was repainted")), 20000);
    });

  // The time of the last repaint, once the page has been still for a while.
  async function settled() {
    do await sleep(100);
    while (performance.now() - state.paints.at(-1) < 400);
    return state.paints.at(-1);
  }

  async function timeMove(fraction) {
    const painted = nextPaint();
    const start = performance.now();
    set(fraction);
    await painted;
    return (await settled()) - start;
  }

  async function moveMany(count) {
    for (let move = 0; move < count; move++) {
      const painted = nextPaint();
      set(0.2 + 0.6 * ((move * 0.382) % 1));
      await painted;
    }
    await settled();
  }

  return { state, watch, slider, settled, timeMove, moveMany };
})();
