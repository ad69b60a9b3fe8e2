"""YAML and JSON files, validated by pydantic with errors that point at a line."""

import json
import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from optbench.errors import InputError, unknown_name
from optbench.files.text import read_text

Location = tuple[str | int, ...]
ModelT = TypeVar("ModelT", bound=BaseModel)

MOST_VALUES = 2_000_000
DEEPEST_NESTING = 40
_MERGE_TAG = "tag:yaml.org,2002:merge"
_NULL_TAG = "tag:yaml.org,2002:null"


@dataclass
class Document:
    """A YAML file's content. Scalars stay text until a model types them, so 010 is not 8."""

    path: Path
    data: Any = None
    lines: dict[Location, int] = field(default_factory=dict)
    overridden: set[Location] = field(default_factory=set)

    @property
    def folder(self) -> Path:
        return self.path.absolute().parent

    def is_overridden(self, location: Location) -> bool:
        return any(location[: len(prefix)] == prefix for prefix in self.overridden)

    def error(self, location: Sequence[str | int], cause: str) -> InputError:
        place = tuple(location)
        if place:
            steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in place)
            cause = f"{''.join(steps).lstrip('.')}: {cause}"
        if self.is_overridden(place):
            return InputError(cause, "--config")
        while place and place not in self.lines:
            place = place[:-1]
        return InputError(cause, self.path, self.lines.get(place, 1))

    def override(self, values: Mapping[str, Any]) -> None:
        """Merge ``values`` in: mappings key by key, anything else whole."""
        self.data = self._merged(self.data, values, ())

    def validate(self, model: type[ModelT]) -> ModelT:
        try:
            return model.model_validate(self.data)
        except ValidationError as error:
            # A mistyped key also shows as a missing one; the typo is the better clue.
            first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
        location = first["loc"]
        cause = first["msg"].removeprefix("Value error, ")
        if first["type"] == "extra_forbidden":
            cause = unknown_name("key", location[-1], _keys_at(model, location[:-1]))
        elif first["type"] == "missing":
            cause = "this key is required"
        elif first["type"] in ("model_type", "dict_type"):
            cause = "expected 'key: value' entries here"
        elif isinstance(first["input"], str | int | float):
            cause += f" (found '{first['input']}')"
        raise self.error(location, cause)

    def _merged(self, old: Any, new: Any, location: Location) -> Any:
        if not (isinstance(old, dict) and isinstance(new, Mapping)):
            self.overridden.add(location)
            return new
        changed = {key: self._merged(old.get(key), new[key], (*location, key)) for key in new}
        return old | changed


def read_yaml(path: Path) -> Document:
    document = Document(path)
    try:
        root = yaml.compose(read_text(path), Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        cause = f"not valid YAML: {error.problem}"
        if "'\\t'" in cause:
            cause += "; use spaces instead of tabs"
        raise InputError(cause, path, mark.line + 1 if mark else None) from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"not valid YAML: {error}", path) from None
    if root is None:
        raise InputError("the file is empty", path, 1)
    document.data = _convert(root, (), document)
    return document


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", path, error.lineno) from None
    except RecursionError:
        raise InputError("not valid JSON: it is nested too deeply", path) from None


def _convert(node: yaml.Node, location: Location, document: Document) -> Any:
    line = document.lines.setdefault(location, node.start_mark.line + 1)
    if len(document.lines) > MOST_VALUES or len(location) > DEEPEST_NESTING:
        cause = f"more than {MOST_VALUES:,} values or {DEEPEST_NESTING} levels of nesting"
        raise InputError(cause, document.path, line)
    if isinstance(node, yaml.SequenceNode):
        return [_convert(item, (*location, at), document) for at, item in enumerate(node.value)]
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag == _NULL_TAG else node.value
    inherited: dict[str, Any] = {}
    own: dict[str, Any] = {}
    for key, value in node.value:
        key_line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise InputError("a key must be plain text", document.path, key_line)
        if key.value in own:
            raise InputError(f"the key '{key.value}' appears twice", document.path, key_line)
        document.lines[(*location, key.value)] = key_line
        content = _convert(value, (*location, key.value), document)
        if key.tag != _MERGE_TAG:
            own[key.value] = content
            continue
        for parent in content if isinstance(content, list) else [content]:
            if not isinstance(parent, dict):
                raise InputError("'<<' needs 'key: value' entries", document.path, key_line)
            inherited = parent | inherited
    return inherited | own


def _keys_at(model: type[BaseModel], location: Location) -> list[str]:
    """The valid keys of the nested model that ``location`` leads to."""
    annotation: Any = model
    for step in location:
        annotation = _without_wrappers(annotation)
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            fields = {info.alias or name: info for name, info in annotation.model_fields.items()}
            annotation = fields[str(step)].annotation if step in fields else None
        elif arguments := [part for part in typing.get_args(annotation) if part is not Ellipsis]:
            annotation = arguments[-1]
    found = getattr(_without_wrappers(annotation), "model_fields", {})
    return [info.alias or name for name, info in found.items()]


def _without_wrappers(annotation: Any) -> Any:
    """The type inside ``Annotated[...]`` and ``... | None``."""
    arguments = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Annotated or type(None) in arguments:
        return _without_wrappers(arguments[0])
    return annotation
