// A plain text area over a coloured copy of its text, with line numbers and the faulty line marked.
const TYPING_PAUSE = 900  // ms, after which the text is sent
const COLOURED = 150000  // characters; a longer file is left plain
const TOKENS = new RegExp([
  /(\/\/.*|%.*|\/\*[^]*?(?:\*\/|$(?![^])))/,
  /('[^'\n]*'|\$[^$\n]*\$)/,
  /(@#\s*\w+|\b(?:var|varexo|parameters|model|end|initval|endval|histval|shocks|stderr|steady|steady_state_model|stoch_simul|check|occbin_constraints|perfect_foresight_\w+)\b)/,
].map((part) => part.source).join("|"), "g")

function coloured(text) {
  const safe = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")
  if (text.length > COLOURED) return safe
  return safe.replace(TOKENS, (token, comment, quoted) => {
    return `<span class="${comment ? "comment" : quoted ? "quoted" : "keyword"}">${token}</span>`
  })
}

KINDS.editor = (send) => {
  const el = html(`<div class="files"></div>
    <div class="pane"><div class="under" aria-hidden="true"><mark hidden></mark><pre></pre><pre></pre></div>
    <textarea aria-label="Model file" spellcheck="false" autocapitalize="off" wrap="off"></textarea></div>
    <pre class="fault" role="alert" hidden></pre>`)
  const [files, under, mark, numbers, copy, area, fault] = el.querySelectorAll(".files, .under, mark, pre, textarea")
  let spec, name, timer, unsent = false, awaited = 0
  const scroll = () => {
    under.style.setProperty("--down", `${-area.scrollTop}px`)
    under.style.setProperty("--across", `${-area.scrollLeft}px`)
  }
  const paint = () => {
    copy.innerHTML = coloured(area.value)
    numbers.textContent = area.value.split("\n").map((_, line) => line + 1).join("\n")
    scroll()
  }
  const flush = () => {
    clearTimeout(timer)
    if (!unsent) return
    unsent = false
    send([name, area.value], true)
    awaited = shared.sent
  }
  area.onscroll = scroll
  area.onblur = flush
  area.oninput = () => {
    unsent = true
    paint()
    clearTimeout(timer)
    timer = setTimeout(flush, TYPING_PAUSE)
  }
  const open = (file) => {
    const text = spec.files.find(([each]) => each === file)[1]
    const own = file === name && (unsent || shared.heard < awaited)
    name = file
    if (!own && area.value !== text) { area.value = text; paint() }
    for (const tab of files.children) tab.ariaPressed = tab.textContent === name
    mark.hidden = spec.place?.[0] !== name
    mark.style.setProperty("--line", spec.place?.[1] - 1)
  }
  const list = onChange((names) => files.replaceChildren(...names.map((file) => {
    return button(file, "", () => { flush(); open(file) })
  })))
  const goToFault = onChange((place) => {
    if (!place || area.matches(":focus") || !spec.files.some(([file]) => file === place[0])) return
    open(place[0])
    requestAnimationFrame(() => { area.scrollTop = (place[1] - 6) * mark.offsetHeight })
  })
  paint()
  return {el, update(next) {
    spec = next
    const names = spec.files.map(([file]) => file)
    list(names)
    open(names.includes(name) ? name : names[0])
    goToFault(spec.place)
    area.placeholder = spec.placeholder
    Object.assign(fault, {textContent: spec.fault ?? "", hidden: !spec.fault})
  }}
}
