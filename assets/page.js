// What belongs to the whole page: its theme, its history, dropped files, help, and the sign that
// a click was heard. All forms share one record of what was sent.
const shared = window.growthlab ??= {}
Object.assign(shared, {sent: 0, heard: 0, gesture: 0, kept: {}, ...shared})
const PAUSE = 1200  // ms; within it, further moves of one slider are one step of the history

// The number of a new action. The server says which was the last that it dealt with.
function numbered(key, gradual) {
  const now = performance.now()
  if (!(gradual && key === shared.key && now - shared.time < PAUSE)) shared.gesture += 1
  Object.assign(shared, {key, time: now, sent: shared.sent + 1})
  document.body.classList.add("waiting")
  shared.pressed?.classList.add("pressed")
  shared.expectAnswer?.()
  return shared.sent
}

// Texts that are too large for a link. Session storage outlives a reload, but it may be full.
function keep(name, text) {
  shared.kept[name] = text
  try { sessionStorage.setItem(name, text) } catch {}
}

function withKept(state) {
  const names = state.match(/kept[0-9a-f]{20}/g) ?? []
  const texts = names.map((name) => [name, shared.kept[name] ?? sessionStorage.getItem(name)])
  return [state, Object.fromEntries(texts.filter(([, text]) => text))]
}

// Each gesture that changes the state is an entry, so that Back and Forward undo and redo.
function followHistory(context) {
  let timer, recorded = shared.gesture
  const restore = () => {
    clearTimeout(timer)
    context.send("restore", withKept(history.state?.growthlab ?? location.search.slice(1)))
    recorded = shared.gesture
  }
  addEventListener("popstate", restore)
  document.addEventListener("pointerdown", (event) => {
    if (event.composedPath().some((node) => node.id === "grid")) shared.gesture += 1
  })
  if (!location.search && history.state?.growthlab) setTimeout(restore)
  return (spec) => {
    clearTimeout(timer)  // browsers limit how often the address may change
    timer = setTimeout(() => {
      if (shared.heard < shared.sent || history.state?.growthlab === spec.state) return
      const address = location.pathname + (spec.query && `?${spec.query}`)
      const change = recorded === shared.gesture || !history.state ? "replaceState" : "pushState"
      history[change]({growthlab: spec.state}, "", address)
      recorded = shared.gesture
    }, history.state ? 60 : 0)
  }
}

function acceptFiles(context, picker) {
  const open = async (files) => {
    let room = MAX_UPLOAD
    const contents = [...files].slice(0, 101).map((file) => {
      const content = encoded(file, room)
      room -= file.size
      return content.then((data) => [file.name, data])
    })
    if (contents.length) context.send("files", await Promise.all(contents))
  }
  shared.pickFiles = () => picker.click()
  picker.onchange = () => { open(picker.files); picker.value = "" }
  let timer
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return
    event.preventDefault()
    document.body.classList.add("dropping")
    clearTimeout(timer)
    timer = setTimeout(() => document.body.classList.remove("dropping"), 400)
  })
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return
    event.preventDefault()
    document.body.classList.remove("dropping")
    open(event.dataTransfer.files)
  })
}

function showHelp(help) {
  let timer
  const hide = () => { clearTimeout(timer); help.hidden = true }
  const offer = (event) => {
    hide()
    const path = event.composedPath()
    const text = path.find((node) => node.dataset?.help)?.dataset.help
    if (!text || event.buttons || path.some((node) => node.popover || node.localName === "textarea")) return
    timer = setTimeout(() => Object.assign(help, {textContent: text, hidden: false}), 700)
  }
  // Moves within one form never reach the document as "over" events, so follow the pointer.
  document.addEventListener("pointermove", offer)
  document.addEventListener("keyup", (event) => event.key === "Tab" && offer(event))
  document.addEventListener("pointerdown", hide)
  document.addEventListener("keydown", hide)
}

KINDS.page = (send, context) => {
  const el = html(`<div class="help" role="tooltip" hidden></div><input type="file" multiple hidden>`)
  const root = document.documentElement, record = followHistory(context)
  let spec
  showHelp(el.firstChild)
  acceptFiles(context, el.lastChild)
  shared.ping = () => context.post("ping", null, 0)
  document.addEventListener("click", (event) => {
    shared.pressed?.classList.remove("pressed")
    shared.pressed = event.composedPath().find((node) => node.localName === "button")
  }, true)
  document.addEventListener("keydown", (event) => {
    const typing = event.composedPath()[0].localName === "textarea"
    if (["PageUp", "PageDown"].includes(event.key) && spec.lesson && !typing) {
      event.preventDefault()
      send(event.key === "PageDown" ? 1 : -1)
    }
    if (event.key === "Escape" && spec.enlarged) context.send("shrink", null)
  })
  root.lang = "en"
  return {el, update(next) {
    spec = next
    root.className = spec.classes
    root.style.setProperty("--rows", spec.rows)
    root.style.setProperty("--plots", spec.plots)
    if ((shared.heard = spec.heard) >= shared.sent) {
      document.body.classList.remove("waiting")
      shared.pressed?.classList.remove("pressed")
      shared.pressed = null
    }
    record(spec)
  }}
}
