"""Short ways to give the answers that a test starts from."""

from dataclasses import replace

from fuzzyport_core.analysis.plan.life import When
from fuzzyport_core.session.edits import data, goals
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File

#: The household of the docs.
LIFE = {
    "age": 61,
    "saving": 20_000,
    "fee": 0.008,
    "spends": True,
    "spending_from": When(age=65),
    "hoped_spending": 65_000,
    "least_spending": 50_000,
    "pension": 36_000,
    "pension_from": When(age=67),
}


def with_model(setup, model):
    return setup.saying(model=model)


def with_tax(setup, tax):
    if tax is None:
        return setup.saying(tax_rate=None)
    return setup.saying(tax_rate=tax.rate, short_rate=tax.short_rate, lots=tax.lots)


def with_margin(setup, margin):
    return goals.with_method(setup, good_enough=margin)


def with_rules(setup, **constraints):
    return setup.saying(constraints=setup.answers.constraints.changed(**constraints))


def of_example(example):
    return data.on_example(Setup.starting(), example)


def uploading(setup, *files):
    """Each is a `File` or a path."""
    given = [each if isinstance(each, File) else File.at(each) for each in files]
    return data.on(setup, setup.sources.adding(given))


def answering(setup, words):
    """The one open question about what a file replaces gets the answer that starts so."""
    ((upload, question),) = setup.sources.assembly.troubles.items()
    (replaced,) = (parts for label, parts in question.answers.items() if label.startswith(words))
    return data.on(setup, setup.sources.placing(upload.name, replaced))


def wished(prospect):
    """With the wishes' two goals as its problem's."""
    return replace(prospect, problem=prospect.problem.changed(goals=prospect.goals))
