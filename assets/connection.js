// Says at once when the server is gone, and reloads the page when it is back. The address and the
// history hold the whole state. This runs before Bokeh, so that it sees Bokeh's socket.
(() => {
  const shared = window.growthlab ??= {}
  const BEAT = 2500, SILENCE = 3000, RETRY = 1000  // ms
  const LOST = "Connection lost. What you see is frozen, and will come back by itself."
  const REFUSED = "The server refuses this page's connection. " +
    `Start it with --allow-websocket-origin ${location.host}`
  let opened = false, closed = false, leaving = false, lost = false, heard = 0, deadline

  function say(text) {
    const banner = document.getElementById("connection")
    Object.assign(banner, {textContent: text, hidden: !text})
    document.body.classList.toggle("lost", Boolean(text))
    for (const part of document.querySelectorAll("header, aside, main")) part.inert = Boolean(text)
  }

  const pause = (time) => new Promise((resolve) => setTimeout(resolve, time))

  async function serverAnswers() {
    const address = document.querySelector("script[src*='static/']").src
    const options = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(SILENCE)}
    return fetch(address, options).then((response) => response.ok, () => false)
  }

  async function lose() {
    if (lost || leaving) return
    lost = true
    say(LOST)
    while (lost) {
      await pause(RETRY)
      if (!await serverAnswers()) continue
      if (!closed) await pause(SILENCE)  // it may only have been busy
      if (lost) return location.reload()
    }
  }

  // A network can fail without closing the socket.
  shared.expectAnswer = () => {
    const asked = performance.now()
    deadline ??= setTimeout(() => {
      deadline = null
      const asleep = performance.now() - asked > 2 * SILENCE
      if (heard < asked && !asleep) lose()
    }, SILENCE)
  }
  const probe = () => {
    if (!opened || closed || !shared.ping || performance.now() - heard < BEAT) return
    shared.ping()
    shared.expectAnswer()
  }
  setInterval(probe, RETRY)
  addEventListener("offline", probe)
  document.addEventListener("visibilitychange", probe)
  addEventListener("beforeunload", () => {
    leaving = true
    setTimeout(() => { leaving = false; if (closed) lose() }, SILENCE)
  })
  addEventListener("pageshow", (event) => event.persisted && location.reload())

  window.WebSocket = class extends WebSocket {
    constructor(...given) {
      super(...given)
      this.addEventListener("message", () => {
        opened = true
        heard = performance.now()
        if (lost && !closed) { lost = false; say("") }
      })
      this.addEventListener("close", async () => {
        closed = true
        // Reloading cannot mend a server that is up and has never let this page in.
        if (!opened && await serverAnswers()) say(REFUSED)
        else lose()
      })
    }
  }
})()
