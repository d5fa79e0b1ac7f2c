"""Templates: the part of a fitted scorer that belongs to one person and can be stored alone."""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any, Self, TypeVar

from torch import Tensor, nn

Template = dict[str, Tensor]

M = TypeVar("M", bound=nn.Module)


class IndependentTemplates:
    """Optional interface of scorers and models that can enroll one person at a time.

    After the initial fit, making a person's template needs no data of other enrolled people.
    """

    @property
    def enrolls_independently(self) -> bool:
        """Whether the template methods work. If not, a gallery enrolls all people together."""
        return False

    def template_of(self, features: Tensor) -> Template:
        """Make a template, as tensors by name, from one person's features ``(n_windows, ...)``.

        What ``enroll`` has fitted does not change.
        """
        raise NotImplementedError

    def merged_template(self, first: Template, second: Template, share: float) -> Template | None:
        """Combine two templates of one person, giving ``second`` the weight ``share``, from 0 to 1.

        Either may itself be merged. The default, None, means that templates cannot be combined.
        """
        return None

    def with_templates(self, templates: Sequence[Template]) -> Self:
        """Return a copy whose scores have one column for each of ``templates``."""
        raise NotImplementedError


def joined(parts: Sequence[Template]) -> Template:
    """Combine one person's templates from several scorers, prefixing keys with the part's index."""
    return {f"{n}.{name}": value for n, part in enumerate(parts) for name, value in part.items()}


def merged_parts(
    owners: Iterable[Any], first: Template, second: Template, share: float
) -> Template | None:
    """Merge two results of ``joined``, each part by the ``merged_template`` of its owner."""
    parts = [
        owner.merged_template(part_of(first, n), part_of(second, n), share)
        for n, owner in enumerate(owners)
    ]
    return joined(parts) if all(parts) else None


def part_of(template: Template, index: int) -> Template:
    """Extract one part, with its original keys, from the result of ``joined``."""
    prefix = f"{index}."
    return {k.removeprefix(prefix): v for k, v in template.items() if k.startswith(prefix)}


def replaced(module: M, **parts: Any) -> M:
    """A shallow copy of a module with some attributes, buffers or submodules replaced."""
    clone = copy(module)
    clone._buffers, clone._modules = dict(module._buffers), dict(module._modules)
    for name, value in parts.items():
        setattr(clone, name, value)
    return clone
