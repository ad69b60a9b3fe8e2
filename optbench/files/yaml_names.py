"""The names that a YAML file defines as keys."""

from optbench.files.look_alikes import warn_of_look_alikes
from optbench.files.structured import Document


def warn_of_look_alike_keys(document: Document, *sections: str) -> None:
    """Each section is a top-level key whose entries are named by the user."""
    for section in sections:
        names = document.data.get(section) or ()
        located = ((name, document.path, document.lines.get((section, name))) for name in names)
        warn_of_look_alikes(located, section)
