// A rotatable surface. The library's text arrives with the first figure.
export function render({model}) {
  const plot = document.createElement("div")
  plot.style.cssText = "position: absolute; inset: 0"
  const draw = () => {
    if (!model.library || !model.figure || !plot.offsetWidth) return
    if (!window.Plotly) document.head.appendChild(document.createElement("script")).text = model.library
    const {data, layout} = JSON.parse(model.figure)
    const size = {width: plot.offsetWidth, height: plot.offsetHeight}
    Plotly.react(plot, data, {...layout, ...size}, {displayModeBar: false})
  }
  model.on(["library", "figure"], draw)
  new ResizeObserver(draw).observe(plot)
  return plot
}
