// Draws a tree of controls as native elements, and sends what the visitor does to the server.
// Elements are kept between updates, so focus, typing and dragging are never disturbed.
// The files controls.js, editor.js and page.js come before this one, in one module.
function reconcile(parent, known, specs, context) {
  const keys = new Set(specs.map((spec) => spec.key))
  for (const [key, control] of known) {
    if (!keys.has(key)) { control.el.remove(); known.delete(key) }
  }
  specs.forEach((spec, place) => {
    if (!known.has(spec.key)) {
      known.set(spec.key, KINDS[spec.kind]((value, gradual) => context.send(spec.key, value, gradual), context))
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
  area.value = text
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
  const post = (key, value, number) => {
    model.send_msg(JSON.stringify([key, value, number, location.origin + location.pathname]))
  }
  const context = {post, send: (key, value, gradual) => post(key, value, numbered(key, gradual))}
  const draw = () => reconcile(root.firstChild, known, JSON.parse(model.spec), context)
  model.on("spec", draw)
  model.on("msg:custom", (message) => {
    if ("data" in message) download(message)
    else if ("text" in message) offerText(root, message)
    else if ("keep" in message) keep(message.name, message.keep)
  })
  draw()
  return root
}
