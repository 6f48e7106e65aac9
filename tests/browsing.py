"""Drives the dashboard in Chromium, as a visitor would."""

import os
import shutil
import time

from playwright.sync_api import expect

PATIENCE = float(os.environ.get("GROWTHLAB_TEST_PATIENCE", 40))  # seconds
expect.set_options(timeout=PATIENCE * 1000)

_PLOTS = """() => [
  ...Bokeh.index.query(view => view.model.type == "Figure" && view.el.offsetWidth)
].map(({model, el}) => {
  const data = model.renderers.find(r => ["lines", "surface"].includes(r.name)).data_source.data
  return {
    title: model.title.text,
    x_range: [model.x_range.start, model.x_range.end],
    labels: data.label ?? [],
    colours: data.colour ?? [],
    alphas: data.alpha ?? [],
    hatched: model.renderers.find(r => r.name == "binding")?.data_source.data.x0.length,
    axis: model.below[0].axis_label,
    ink: model.title.text_color,
    scale: [model.right[0]?.color_mapper.low, model.right[0]?.color_mapper.high],
    crosshair: model.toolbar.tools.find(t => t.type == "CrosshairTool")?.overlay.location,
    points: model.renderers.find(r => r.data_source.name == "points")?.data_source.data.x.length,
    area: model.renderers.find(r => r.data_source.name == "area")?.data_source.data.x.length,
    box: el.getBoundingClientRect().toJSON(),
    xs: (data.xs ?? []).map(x => [...x]),
    ys: (data.ys ?? data.image).map(y => [...y]),
  }
})"""
_FRAMES = "async count => { while (count--) await new Promise(requestAnimationFrame) }"


def launch(playwright):
    names = ("chromium", "chromium-browser", "google-chrome")
    found = os.environ.get("GROWTHLAB_BROWSER") or next(
        filter(None, map(shutil.which, names)), None
    )
    return playwright.chromium.launch(
        executable_path=found,
        args=["--disable-background-networking", "--enable-unsafe-swiftshader"],
    )


class Visitor:
    def __init__(self, browser, address, query="", size=(1366, 768)):
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]})
        self.page = page = self.context.new_page()
        page.set_default_timeout(PATIENCE * 1000)
        self.errors, self.outside = [], []
        local = (address.removesuffix("app"), "data:", "blob:")
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda r: r.url.startswith(local) or self.outside.append(r.url))
        page.goto(address + query)
        self.wait_for_page()

    def wait_for_page(self):
        """Bokeh can be idle before the forms, which take the keys and files, are drawn."""
        ready = "window.Bokeh?.documents?.[0]?.is_idle && !!window.growthlab?.pickFiles"
        self.page.wait_for_function(ready, timeout=60_000)

    def until(self, condition, seconds=PATIENCE):
        deadline = time.monotonic() + seconds
        while not (result := condition()):
            assert time.monotonic() < deadline, f"timed out; console: {self.errors}"
            self.page.wait_for_timeout(50)
        return result

    def plots(self):
        return {plot["title"]: plot for plot in self.page.evaluate(_PLOTS)}

    def plot(self, title, where=lambda plot: True):
        """The plot whose title starts so, once it has data and meets the condition."""

        def ready():
            found = (p for name, p in self.plots().items() if name.startswith(title))
            return next((plot for plot in found if plot["ys"] and where(plot)), None)

        return self.until(ready)

    def sees(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def entry(self, label):
        return self.page.get_by_role("textbox", name=label).last

    def type(self, label, text):
        self.entry(label).fill(text)
        self.entry(label).press("Enter")

    def drag(self, label, share):
        slider = self.page.get_by_role("slider", name=label)
        slider.click(position={"x": share * slider.bounding_box()["width"], "y": 8})

    def choose(self, name, value):
        self.page.get_by_role("combobox", name=name, exact=True).first.select_option(value)

    def switch(self, name):
        self.page.get_by_role("checkbox", name=name).click()

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()

    def menu(self, button, item):
        self.press(button)
        self.page.locator(":popover-open").get_by_role("button", name=item, exact=True).click()

    def upload(self, name, data):
        with self.page.expect_file_chooser() as chooser:
            self.press(name)
        chooser.value.set_files({"name": "file", "mimeType": "text/plain", "buffer": data})

    def open_files(self, button, item, files):
        with self.page.expect_file_chooser() as chooser:
            self.menu(button, item)
        chooser.value.set_files(
            [{"name": x, "mimeType": "text/plain", "buffer": data} for x, data in files.items()]
        )

    def drop(self, files):
        self.page.evaluate(
            """files => {
              const dataTransfer = new DataTransfer()
              for (const [name, text] of files) dataTransfer.items.add(new File([text], name))
              document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}))
            }""",
            list(files.items()),
        )

    def open_warning(self, subject):
        self.page.locator(f'summary[aria-label^="Warning: {subject}"]').click()

    def download(self, action):
        with self.page.expect_download() as started:
            action()
        return started.value.path().read_bytes()

    def copied(self, item):
        self.menu("Export", item)
        text = self.page.get_by_role("dialog").get_by_role("textbox").input_value()
        self.page.keyboard.press("Escape")
        return text

    def query(self, part):
        """The address's query, once it holds this part."""
        self.page.wait_for_function("part => location.search.includes(part)", arg=part)
        return self.page.evaluate("location.search")

    def column(self, place):
        return [row.locator("td").nth(place).inner_text() for row in self.rows.all()]

    @property
    def rows(self):
        return self.page.locator("tbody tr")

    def settle(self):
        """Wait until nothing is being computed."""
        expect(self.page.locator("html.stale, body.waiting")).to_have_count(0)
        expect(self.page.get_by_role("status")).to_have_count(0)

    def point(self, plot, x, y):
        """A place on a plot, as shares of its width and height.

        A plot gets its data before its place in a new layout, so this waits until it is at rest.
        """
        self.settle()

        def box_at_rest():
            before = self.plot(plot["title"])["box"]
            self.page.evaluate(_FRAMES, 10)
            return before if before == self.plot(plot["title"])["box"] else None

        box = self.until(box_at_rest)
        return box["left"] + x * box["width"], box["top"] + y * box["height"]
