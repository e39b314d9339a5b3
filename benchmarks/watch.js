// Times a slider from the pointer's release to the frame after the number, and each chart, changes.
() => {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const when = (subscribe) => new Promise(subscribe).then(painted).then(() => performance.now());

  const number = () => document.querySelector("[data-testid=stMetricValue]").textContent;
  const renumbered = when((done) => {
    const before = number();
    const watcher = new MutationObserver(() => {
      if (number() !== before) done(watcher.disconnect());
    });
    watcher.observe(document.body, { subtree: true, childList: true, characterData: true });
  });

  const redrawn = [...document.querySelectorAll(".js-plotly-plot")].map((plot) =>
    when((done) => {
      const before = JSON.stringify(plot.data);
      const check = () => {
        if (JSON.stringify(plot.data) !== before) done(plot.removeListener("plotly_afterplot", check));
      };
      plot.on("plotly_afterplot", check);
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
