// Draws a tree of controls as native elements, and sends what the visitor does to the server.
// Elements are kept between updates, so focus, typing and dragging are never disturbed.
const MAX_UPLOAD = 2000000

function html(markup) {
  const holder = document.createElement("div")
  holder.innerHTML = markup
  return holder
}

// Runs `apply` only when the value differs from last time.
function onChange(apply) {
  let last
  return (value) => {
    const now = JSON.stringify(value ?? null)
    if (now !== last) apply(value)
    last = now
  }
}

function button(text, help, press) {
  const el = Object.assign(document.createElement("button"), {textContent: text, onclick: press})
  if (help) el.dataset.help = help
  return el
}

// A labelled field. Text goes to the server as typed, so one parser reads pages, URLs and files.
function field(markup, send) {
  const el = html(`<label><span></span>${markup}</label><div class="problem" role="alert"></div>`)
  const [name, input, problem] = el.querySelectorAll("span, label > :last-child, .problem")
  let typing = false
  input.oninput = () => { typing = input.type.startsWith("text") }
  input.onchange = () => {
    typing = false
    send(input.type === "checkbox" ? input.checked : input.value)
  }
  const update = (spec) => {
    name.textContent = spec.label
    input.setAttribute("aria-description", spec.help)
    input.setAttribute("aria-invalid", Boolean(spec.problem))
    problem.textContent = spec.problem ?? ""
    if (input.type === "checkbox") input.checked = spec.value
    else if (!typing && !spec.problem) input.value = spec.text ?? spec.value
  }
  return {el, input, update}
}

const KINDS = {
  group(send, context) {
    const el = document.createElement("div")
    const children = new Map()
    return {el, update: (spec) => reconcile(el, children, spec.children, context)}
  },

  html(send, context) {
    const el = document.createElement("div")
    el.onclick = (event) => {
      const target = event.target.closest("[data-send]")
      if (target) context.send(target.dataset.send, target.getAttribute("value"))
    }
    const show = onChange((markup) => {
      const focused = el.querySelector(":focus")?.value
      el.innerHTML = markup
      if (focused) [...el.querySelectorAll("button")].find((b) => b.value === focused)?.focus()
    })
    return {el, update: (spec) => show(spec.value)}
  },

  text: (send) => field(`<input type="text">`, send),
  lines: (send) => field(`<textarea spellcheck="false"></textarea>`, send),

  switch(send) {
    const made = field(`<input type="checkbox">`, send)
    made.input.parentNode.prepend(made.input)
    return made
  },

  select(send) {
    const {el, input, update} = field(`<select></select>`, send)
    const fill = onChange((options) => {
      input.replaceChildren()
      for (const [value, text, group] of options) {
        if (group && input.lastChild?.label !== group) {
          input.append(Object.assign(document.createElement("optgroup"), {label: group}))
        }
        (group ? input.lastChild : input).append(new Option(text, value))
      }
    })
    return {el, update(spec) {
      fill(spec.options)
      input.setAttribute("aria-label", spec.name)
      update(spec)
    }}
  },

  number(send) {
    const {el, input, update} = field(`<input type="text">`, send)
    const slider = Object.assign(document.createElement("input"), {type: "range"})
    input.parentNode.after(slider)
    // While the slider moves, the server's echoes of older positions must not pull it back.
    let latest, timer
    slider.oninput = () => {
      clearTimeout(timer)
      timer = setTimeout(() => { timer = null; show(latest) }, 500)
      input.value = slider.value
      send(Number(slider.value))
    }
    const show = (spec) => {
      latest = spec
      if (timer) return
      update(spec)
      input.placeholder = spec.placeholder
      slider.hidden = !spec.slider
      slider.setAttribute("aria-label", `${spec.label} slider`)
      if (spec.slider) [slider.min, slider.max, slider.step] = spec.slider
      slider.value = spec.value
    }
    return {el, update: show}
  },

  button(send) {
    const el = document.createElement("div")
    const pressed = el.appendChild(button("", "", () => send(null)))
    return {el, update(spec) {
      Object.assign(pressed, {textContent: spec.label, disabled: Boolean(spec.disabled)})
      pressed.setAttribute("aria-label", spec.name || spec.label)
    }}
  },

  player(send) {
    const el = document.createElement("div")
    let spec, playing = false, timer
    // Each frame is asked for when the last has arrived, so a slow server only slows the film.
    const advance = onChange(() => {
      clearTimeout(timer)
      if (playing && spec.value >= spec.last) toggle()
      if (playing) timer = setTimeout(() => send(spec.value + 1), 350)
    })
    const toggle = () => {
      playing = !playing && spec.last > 0
      pressed.textContent = playing ? "Pause" : "Play"
      clearTimeout(timer)
      if (playing) send(spec.value >= spec.last ? 0 : spec.value + 1)
    }
    const pressed = el.appendChild(button("Play", "", toggle))
    return {el, update(next) { spec = next; advance(spec.value) }}
  },

  upload(send) {
    const el = html(`<input type="file" hidden><div class="problem" role="alert"></div>`)
    const [input, problem] = el.children
    const pressed = el.insertBefore(button("", "", () => input.click()), input)
    input.onchange = () => {
      const reader = new FileReader()
      reader.onload = () => send(reader.result.split(",")[1] ?? "")
      // One byte too many is enough for the server to refuse the file.
      reader.readAsDataURL(input.files[0].slice(0, MAX_UPLOAD + 1))
      input.value = ""
    }
    return {el, update(spec) {
      pressed.textContent = spec.label
      input.setAttribute("aria-label", spec.label)
      problem.textContent = spec.problem ?? ""
    }}
  },

  tabs(send) {
    const el = document.createElement("div")
    el.role = "tablist"
    el.onkeydown = (event) => {
      const step = {ArrowLeft: -1, ArrowRight: 1}[event.key]
      const tabs = [...el.children]
      const next = step && tabs.at((tabs.indexOf(event.target) + step) % tabs.length)
      if (next) { next.focus(); next.click() }
    }
    return {el, update(spec) {
      spec.options.forEach(([value, text, help], place) => {
        const tab = el.children[place] ?? el.appendChild(button(text, help, () => send(value)))
        Object.assign(tab, {role: "tab", ariaSelected: value === spec.value})
        tab.tabIndex = value === spec.value ? 0 : -1
      })
    }}
  },

  // Each row is a caption, which may be empty, and its buttons as [value, text].
  menu(send) {
    const el = html(`<button aria-haspopup="true"></button><div popover></div>`)
    const [opener, list] = el.children
    opener.popoverTargetElement = list
    opener.onclick = () => {
      const box = opener.getBoundingClientRect(), left = box.left < innerWidth / 2
      Object.assign(list.style, {
        top: `${box.bottom + 2}px`,
        left: left ? `${box.left}px` : "auto",
        right: left ? "auto" : `${innerWidth - box.right}px`,
        maxHeight: `${innerHeight - box.bottom - 12}px`,
      })
    }
    const fill = onChange((rows) => list.replaceChildren(...rows.map(([caption, items]) => {
      const row = document.createElement("div")
      if (caption) row.appendChild(document.createElement("span")).textContent = caption
      for (const [value, text] of items) {
        const item = row.appendChild(button(text, "", () => { list.hidePopover(); send(value) }))
        if (caption) item.setAttribute("aria-label", `${caption} as ${text}`)
      }
      return row
    })))
    return {el, update(spec) {
      Object.assign(opener, {textContent: `${spec.label} ▾`, disabled: Boolean(spec.disabled)})
      fill(spec.options)
    }}
  },

  // Not a control: it gives the whole page its theme, layout and address, and shows the help.
  page(send) {
    const el = html(`<div class="help" role="tooltip" hidden></div>`)
    const help = el.firstChild
    let timer, addressTimer
    const offer = (event) => {
      clearTimeout(timer)
      help.hidden = true
      const path = event.composedPath()
      const text = path.find((node) => node.dataset?.help)?.dataset.help
      if (!text || event.buttons) return
      timer = setTimeout(() => Object.assign(help, {textContent: text, hidden: false}), 700)
    }
    // Moves within one form never reach the document as "over" events, so follow the pointer.
    document.addEventListener("pointermove", offer)
    document.addEventListener("keyup", (event) => event.key === "Tab" && offer(event))
    document.addEventListener("pointerdown", () => { clearTimeout(timer); help.hidden = true })
    document.addEventListener("keydown", (event) => {
      help.hidden = true
      if (["PageUp", "PageDown"].includes(event.key) && el.dataset.lesson) {
        event.preventDefault()
        send(event.key === "PageDown" ? 1 : -1)
      }
    })
    document.documentElement.lang = "en"
    return {el, update(spec) {
      document.documentElement.className = spec.classes
      document.documentElement.style.setProperty("--rows", spec.rows)
      el.dataset.lesson = spec.lesson
      clearTimeout(addressTimer)  // browsers limit how often the address may change
      const address = location.pathname + (spec.query && `?${spec.query}`)
      addressTimer = setTimeout(() => history.replaceState(null, "", address), 120)
    }}
  },
}

function reconcile(parent, known, specs, context) {
  const keys = new Set(specs.map((spec) => spec.key))
  for (const [key, control] of known) {
    if (!keys.has(key)) { control.el.remove(); known.delete(key) }
  }
  specs.forEach((spec, place) => {
    if (!known.has(spec.key)) {
      known.set(spec.key, KINDS[spec.kind]((value) => context.send(spec.key, value), context))
    }
    const {el, update} = known.get(spec.key)
    if (parent.children[place] !== el) parent.insertBefore(el, parent.children[place] ?? null)
    el.className = `${spec.kind} ${spec.css ?? ""}`
    if (spec.help) el.dataset.help = spec.help
    update(spec)
  })
}

function download({name, data}) {
  const bytes = Uint8Array.from(atob(data), (character) => character.charCodeAt(0))
  const href = URL.createObjectURL(new Blob([bytes]))
  Object.assign(document.createElement("a"), {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}

// The clipboard is closed to pages on plain http, so the text is always shown as well.
async function offerText(parent, {name, text}) {
  const dialog = parent.appendChild(document.createElement("dialog"))
  dialog.innerHTML = `<h2></h2><p></p><textarea readonly></textarea>`
  const [title, status, area] = dialog.children
  title.textContent = area.ariaLabel = name
  area.value = text ?? location.href
  dialog.append(button("Close", "", () => dialog.close()))
  dialog.onclose = () => dialog.remove()
  dialog.showModal()
  area.select()
  try {
    await navigator.clipboard.writeText(area.value)
    status.textContent = "Copied to the clipboard."
  } catch {
    status.textContent = "Press Ctrl+C or ⌘C to copy it."
  }
}

export function render({model}) {
  const root = html("<div></div>"), known = new Map()
  const context = {send: (key, value) => model.send_msg(JSON.stringify([key, value]))}
  const draw = () => reconcile(root.firstChild, known, JSON.parse(model.spec), context)
  model.on("spec", draw)
  model.on("msg:custom", (message) => message.data ? download(message) : offerText(root, message))
  draw()
  return root
}
