"""Fills in the upload form as a browser would: every field is sent back as the page shows it."""

from html.parser import HTMLParser


class FormValues(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.values, self.select, self.textarea = {}, None, None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "select":
            self.select = given["name"]
        elif tag == "textarea":
            self.textarea = given["name"]
        elif tag == "option" and ("selected" in given or self.select not in self.values):
            self.values[self.select] = given["value"]
        elif tag == "input" and given.get("type") == "checkbox":
            self.values |= {given["name"]: "on"} if "checked" in given else {}
        elif tag == "input" and "name" in given and given.get("type") != "file":
            self.values[given["name"]] = given.get("value", "")

    def handle_data(self, text):
        if self.textarea:
            self.values[self.textarea], self.textarea = text.removeprefix("\n"), None


class Visit:
    def __init__(self, client, run_jobs):
        self.client, self.run_jobs = client, run_jobs

    def open(self, url):
        self.response = self.client.get(url, follow=True)
        return self

    def press(self, url):
        """Press a button that starts an upload."""
        return self._follow(self.client.post(url))

    def check(self, **changes):
        """A value of None unticks a box."""
        values = {name: one for name, one in (self.values | changes).items() if one is not None}
        return self._follow(self.client.post(self.url, values))

    def save(self, **changes):
        return self.check(save="", **changes)

    def _follow(self, response):
        self.response = response
        if response.status_code == 302:
            self.run_jobs()
            self.open(response.url)
        return self

    @property
    def url(self):
        return self.response.request["PATH_INFO"]

    @property
    def text(self):
        return self.response.text

    @property
    def values(self):
        return FormValues(self.text).values

    @property
    def page(self):
        return self.response.context["page"]

    @property
    def errors(self):
        return {name: said[0] for form in self.page.forms for name, said in form.errors.items()}

    @property
    def staged(self):
        return {file.name: file for file in self.page.sources.staged}
