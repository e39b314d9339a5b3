// Times a slider from the pointer's release to the frame after the number, and each chart, changes.
() => {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const when = (subscribe) => new Promise(subscribe).then(painted).then(() => performance.now());

  // Figures are rounded, so any of them may be the one that changes.
  const figures = () => [...document.querySelectorAll("[data-testid=stMetric]")];
  const number = () => figures().map((each) => each.textContent).join();
  const renumbered = when((done) => {
    const before = number();
    const watcher = new MutationObserver(() => {
      if (number() !== before) done(watcher.disconnect());
    });
    watcher.observe(document.body, { subtree: true, childList: true, characterData: true });
  });

  // Streamlit may replace a chart's element, so each is found again by its position.
  const plots = () => document.querySelectorAll(".js-plotly-plot");
  const drawn = (plot) => plot?.querySelector(".trace") && JSON.stringify(plot.data);
  const redrawn = [...plots()].map(drawn).map((before, index) =>
    when((done) => {
      const watcher = new MutationObserver(() => {
        const now = drawn(plots()[index]);
        if (now && now !== before) done(watcher.disconnect());
      });
      watcher.observe(document.body, { subtree: true, childList: true, attributeFilter: ["d"] });
    }),
  );

  const released = new Promise((done) =>
    addEventListener("pointerup", () => done(performance.now()), { once: true, capture: true }),
  );
  const timing = Promise.all([released, renumbered, ...redrawn]).then(([start, first, ...charts]) => [
    first - start,
    Math.max(first, ...charts) - start,
  ]);
  window.timing = Promise.race([timing, new Promise((done) => setTimeout(done, 4000, null))]);
}
