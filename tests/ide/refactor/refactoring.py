"""Applies refactorings to a project in one string, in which `«` and `»` mark the selection."""

import re

from ratls.ide.refactor.refactorings import refactorings_at
from ratls.ide.refactor.toolkit.selection import Selection


def offered(project, text):
    """The fixture, and the refactorings at its selection."""
    fixture = project(re.sub("[«»]", "$0", text))
    selection = Selection(fixture.workspace, fixture.analysis, fixture.span)
    return fixture, [*refactorings_at(selection)]


def chosen(project, text, title):
    fixture, every = offered(project, text)
    matching = [each for each in every if re.search(title, each.title)]
    assert matching, [each.title for each in every]
    return fixture, matching[0]


def refactored(project, text, title):
    """The files that the first refactoring with this `title` changes."""
    fixture, refactoring = chosen(project, text, title)
    return fixture.changed(refactoring.change())
