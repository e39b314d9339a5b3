"""The pages without a browser."""

from streamlit.testing.v1 import AppTest

from fuzzyport_core._paths import APP_FOLDER, SHELL
from fuzzyport_core.session.session import Session
from tests.support import PATIENCE


def opened(page="portfolio", setup=None, has_key=True, **state):
    app = AppTest.from_file(str(SHELL), default_timeout=PATIENCE)
    app.session_state["has key"] = has_key
    app.run()
    if setup:
        app.session_state["session"] = Session(setup)
    return on_page(app, page, **state)


def on_page(app, page, **state):
    return shown(app.switch_page(str(APP_FOLDER / "pages" / f"{page}.py")), **state)


def shown(app, **state):
    for key, value in state.items():
        app.session_state[key] = value
    app.run()
    assert not app.exception
    return app


def labelled(widgets, label):
    return next(widget for widget in widgets if label in widget.label)


def errors(app):
    return " ".join(error.value for error in app.error).replace("\\", "")


def words_of(app):
    texts = [
        each.value
        for kind in (app.header, app.subheader, app.markdown, app.caption, app.info, app.warning)
        for each in kind
    ]
    texts += [each.label for each in app.button] + [each.proto.body for each in app.get("html")]
    texts += [each.proto.popover.label for each in app.get("popover")]
    return " ".join(texts).replace("\\", "")


def press(app, label):
    labelled(app.button, label).click()
    return shown(app)


def type_in(app, label, value, within=None):
    """`within` is the key of the fold or the popover that has the box."""
    opening = {within: True} if within else {}
    labelled((shown(app, **opening) if within else app).text_input, label).set_value(str(value))
    return shown(app, **opening)


def switch(app, label, on, within):
    labelled(shown(app, **{within: True}).toggle, label).set_value(on)
    return shown(app, **{within: True})


def figures_of(app):
    return {each.label: each.value.replace("\\", "") for each in app.metric}
