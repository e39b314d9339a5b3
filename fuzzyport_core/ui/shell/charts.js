if (!window.fuzzyportCharts) {
  window.fuzzyportCharts = true;

  // Plotly reports the point that was last hovered, and a finger hovers over nothing. So a tap
  // would take the point of the tap before it.
  document.addEventListener(
    "touchstart",
    ({ target, touches: [{ clientX, clientY }] }) => {
      if (!target.closest(".js-plotly-plot .draglayer")) return;
      target.dispatchEvent(new MouseEvent("mousemove", { clientX, clientY, bubbles: true }));
    },
    { capture: true, passive: true },
  );

  // The file cannot carry the page's font, so it is laid out in one that every reader has. A chart
  // that borrows its axis from the page brings a layout of its own.
  document.addEventListener(
    "click",
    (event) => {
      const plot = event.target.closest(".modebar-btn")?.closest(".js-plotly-plot");
      if (!plot) return;
      event.stopPropagation();
      const { data, layout } = structuredClone({ data: plot.data, layout: plot.layout });
      Object.assign(layout, layout.meta?.download, { font: { family: "Arial, sans-serif" } });
      const size = { width: layout.width, height: layout.height };
      window.Plotly.downloadImage({ data, layout }, { ...plot._context.toImageButtonOptions, ...size });
    },
    true,
  );
}
