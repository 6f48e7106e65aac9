// A label, a typed entry and an optional slider. Typed text goes to the server as it is, so that
// one parser reads numbers for the page, URLs and files alike.
export function render({model}) {
  const field = document.createElement("div")
  field.innerHTML = `<label><span></span><input type="text" inputmode="decimal"></label>
    <input type="range"><div role="alert"></div>`
  const [name, entry, slider, problem] = field.querySelectorAll("span, input, div")
  name.textContent = model.label
  field.title = model.help
  entry.placeholder = model.placeholder
  slider.setAttribute("aria-label", `${model.label} slider`)
  for (const input of [entry, slider]) input.setAttribute("aria-description", model.help)

  const show = () => {
    entry.value = model.value === null ? "" : Number(model.value.toPrecision(6))
    slider.hidden = model.slider === null
    if (model.slider !== null) [slider.min, slider.max, slider.step] = model.slider
    slider.value = model.value
  }
  const complain = () => {
    problem.textContent = model.problem
    entry.setAttribute("aria-invalid", model.problem !== "")
  }
  slider.addEventListener("input", () => { model.value = Number(slider.value) })
  entry.addEventListener("change", () => model.send_msg(entry.value))
  model.on(["value", "slider"], show)
  model.on("problem", complain)
  show()
  complain()
  return field
}
