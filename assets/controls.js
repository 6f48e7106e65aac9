// The kinds of control. Each builder returns its element, and a function that updates it.
const MAX_UPLOAD = 2000000

function html(markup, tag = "div") {
  const holder = document.createElement(tag)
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
    if (spec.words) name.appendChild(document.createElement("small")).textContent = ` ${spec.words}`
    input.setAttribute("aria-description", spec.help)
    input.setAttribute("aria-invalid", Boolean(spec.problem || spec.invalid))
    problem.textContent = spec.problem ?? spec.invalid ?? ""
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
    document.addEventListener("click", (event) => {
      for (const chip of el.querySelectorAll("details[open]")) chip.open = event.composedPath().includes(chip)
    })
    el.onclick = (event) => {
      const target = event.target.closest("[data-send]")
      if (target) context.send(target.dataset.send, target.getAttribute("value"))
    }
    const show = onChange((markup) => {
      const focused = el.querySelector(":focus")?.value
      const open = el.querySelector("details[open] summary")?.ariaLabel
      el.innerHTML = markup
      for (const chip of el.querySelectorAll("details")) chip.open = chip.firstChild.ariaLabel === open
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
      send(Number(slider.value), true)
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
      if (playing) timer = setTimeout(() => send(spec.value + 1, true), 350)
    })
    const toggle = () => {
      playing = !playing && spec.last > 0
      pressed.textContent = playing ? "Pause" : "Play"
      clearTimeout(timer)
      if (playing) send(spec.value >= spec.last ? 0 : spec.value + 1, true)
    }
    const pressed = el.appendChild(button("Play", "", toggle))
    return {el, update(next) { spec = next; advance(spec.value) }}
  },

  upload(send) {
    const el = html(`<input type="file" hidden><div class="problem" role="alert"></div>`)
    const [input, problem] = el.children
    const pressed = el.insertBefore(button("", "", () => input.click()), input)
    input.onchange = () => {
      encoded(input.files[0]).then(send)
      input.value = ""
    }
    return {el, update(spec) {
      pressed.textContent = spec.label
      input.setAttribute("aria-label", spec.label)
      problem.textContent = spec.problem ?? ""
    }}
  },

  // Groups of tabs under their questions; on a phone, one list.
  tabs(send) {
    const el = html(`<div role="tablist"></div><select aria-label="View"></select>`)
    const [strip, list] = el.children
    const tabs = () => [...strip.querySelectorAll("button")]
    list.onchange = () => send(list.value)
    strip.onkeydown = (event) => {
      const step = {ArrowLeft: -1, ArrowRight: 1}[event.key], all = tabs()
      const next = step && all.at((all.indexOf(event.target) + step) % all.length)
      if (next) { next.focus(); next.click() }
    }
    const select = (value) => {
      list.value = value
      for (const tab of tabs()) {
        tab.ariaSelected = tab.value === value
        tab.tabIndex = tab.value === value ? 0 : -1
      }
    }
    const fill = onChange((groups) => {
      strip.replaceChildren()
      list.replaceChildren()
      for (const [question, views] of groups) {
        const group = strip.appendChild(html(`<small></small>`))
        const options = list.appendChild(document.createElement("optgroup"))
        group.firstChild.textContent = options.label = question
        for (const [value, text, help, applies] of views) {
          const tab = group.appendChild(button(text, help, () => { send(value); select(value) }))
          Object.assign(tab, {role: "tab", value, className: applies ? "" : "dimmed"})
          options.append(new Option(text, value))
        }
      }
    })
    return {el, update(spec) { fill(spec.options); select(spec.value) }}
  },

  // Each row is a caption, which may be empty, and its buttons as [value, text, words, dimmed].
  // A row without buttons is a heading.
  menu(send) {
    const {el, opener, list} = dropdown()
    const fill = onChange((rows) => {
      const sections = html("<section></section>")
      list.replaceChildren(sections)
      for (const [caption, items] of rows) {
        if (!items.length) {
          sections.appendChild(html("<h3></h3>", "section")).firstChild.textContent = caption
          continue
        }
        const row = sections.lastChild.appendChild(document.createElement("div"))
        if (caption) row.appendChild(document.createElement("span")).textContent = caption
        for (const [value, text, words, dimmed] of items) {
          const item = row.appendChild(button(text, "", () => {
            list.hidePopover()
            value === "@open" ? shared.pickFiles() : send(value)
          }))
          item.ariaLabel = caption ? `${caption} as ${text}` : text
          item.classList.toggle("dimmed", Boolean(dimmed))
          if (words) item.appendChild(document.createElement("small")).textContent = words
          if (words) item.setAttribute("aria-description", words)
        }
      }
    })
    return {el, update(spec) {
      Object.assign(opener, {textContent: `${spec.label} ▾`, disabled: Boolean(spec.disabled)})
      fill(spec.options)
    }}
  },

  // Up to `most` of many names, sent with commas between them.
  choices(send) {
    const {el, opener, list} = dropdown()
    let spec, chosen
    const tick = () => {
      opener.textContent = `${spec.label}: ${chosen.join(", ")} ▾`
      for (const box of list.querySelectorAll("[type=checkbox]")) {
        box.checked = chosen.includes(box.value)
        box.disabled = !box.checked && spec.most > 1 && chosen.length >= spec.most
      }
    }
    const fill = onChange((options) => {
      list.replaceChildren(...options.map(([value, text]) => {
        const label = html(`<input type="checkbox">`, "label"), box = label.firstChild
        label.append(text)
        box.value = value
        box.onchange = () => {
          const others = spec.most > 1 ? chosen.filter((name) => name !== value) : []
          if (box.checked || others.length) chosen = box.checked ? [...others, value] : others
          send(chosen.join(","))
          tick()
        }
        return label
      }))
      if (options.length > 12) list.prepend(searchBox("Find a variable"))
    })
    return {el, update(next) {
      spec = next
      if (!chosen || shared.sent <= shared.heard || !list.matches(":popover-open")) chosen = spec.value
      fill(spec.options)
      tick()
    }}
  },

  search() {
    const el = searchBox("")
    return {el, update(spec) { el.firstChild.placeholder = el.firstChild.ariaLabel = spec.label }}
  },

  // On a phone the sidebar slides over the page, and that is no part of the state.
  drawer() {
    const el = document.createElement("div")
    const toggle = () => document.body.classList.toggle("drawer")
    el.appendChild(button("☰", "", toggle)).ariaLabel = "Model and methods"
    return {el, update() {}}
  },

  hidden: () => ({el: Object.assign(document.createElement("div"), {hidden: true}), update() {}}),
}

function dropdown() {
  const el = html(`<button aria-haspopup="true"></button><div popover></div>`)
  const [opener, list] = el.children
  opener.popoverTargetElement = list
  opener.onclick = () => {
    const box = opener.getBoundingClientRect(), narrow = innerWidth < 700
    const left = narrow || box.left < innerWidth / 2
    Object.assign(list.style, {
      top: `${box.bottom + 2}px`,
      left: left ? `${narrow ? 8 : box.left}px` : "auto",
      right: left ? "auto" : `${innerWidth - box.right}px`,
      maxHeight: `${innerHeight - box.bottom - 12}px`,
    })
  }
  return {el, opener, list}
}

// It hides those of its later siblings that lack the text.
function searchBox(name) {
  const el = html(`<input type="search">`), input = el.firstChild
  input.placeholder = input.ariaLabel = name
  input.oninput = () => {
    for (let other = el.nextSibling; other; other = other.nextSibling) {
      other.hidden = !other.textContent.toLowerCase().includes(input.value.trim().toLowerCase())
    }
  }
  return el
}

// A file's content in base64. One byte too many is enough for the server to refuse it.
function encoded(file, room = MAX_UPLOAD) {
  return new Promise((resolve) => {
    const reader = new FileReader()
    reader.onloadend = () => resolve(reader.result?.split(",")[1] ?? "")
    reader.readAsDataURL(file.slice(0, Math.max(room, 0) + 1))
  })
}
