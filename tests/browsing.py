"""Drives the dashboard in Chromium, as a visitor would."""

import os
import shutil
import time

from playwright.sync_api import expect

PATIENCE = float(os.environ.get("GROWTHLAB_TEST_PATIENCE", 40))  # seconds
expect.set_options(timeout=PATIENCE * 1000)

_PLOTS = """() => [
  ...Bokeh.index.query(view => view.model.type == "Figure" && view.el.offsetWidth)
].map(({model}) => {
  const data = model.renderers.find(r => ["lines", "surface"].includes(r.name)).data_source.data
  return {
    title: model.title.text,
    x_range: [model.x_range.start, model.x_range.end],
    labels: data.label ?? [],
    colours: data.colour ?? [],
    xs: (data.xs ?? []).map(x => [...x]),
    ys: (data.ys ?? data.image).map(y => [...y]),
  }
})"""


def launch(playwright):
    names = ("chromium", "chromium-browser", "google-chrome")
    found = os.environ.get("GROWTHLAB_BROWSER") or next(
        filter(None, map(shutil.which, names)), None
    )
    return playwright.chromium.launch(
        executable_path=found, args=["--disable-background-networking"]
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
        page.wait_for_function("window.Bokeh?.documents?.[0]?.is_idle", timeout=60_000)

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
        expect(self.page.get_by_text(text).first).to_be_visible()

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

    def choose(self, shown, option):
        """Open the list that now shows `shown`, and pick `option`."""
        self.page.get_by_role("combobox").filter(has_text=shown).first.click()
        self.page.get_by_role("listbox").get_by_text(option).first.click()

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()

    def menu(self, button, item):
        self.press(button)
        self.page.get_by_role("menuitem", name=item, exact=True).click()
