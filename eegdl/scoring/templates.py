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
        """Make one person's template, without changing what ``enroll`` has fitted.

        Parameters
        ----------
        features
            ``(n_windows, ...)``: the features of the person's windows.

        Returns
        -------
        The template's tensors by name.
        """
        raise NotImplementedError

    def merged_template(self, first: Template, second: Template, share: float) -> Template | None:
        """Combine two templates of one person, such as those of two visits.

        Parameters
        ----------
        first, second
            Results of ``template_of``, or of this method.
        share
            The weight of ``second``, between 0 and 1.

        Returns
        -------
        The template, or by default None if templates cannot be combined.
        """
        return None

    def with_templates(self, templates: Sequence[Template]) -> Self:
        """Return a copy that scores against other templates.

        Parameters
        ----------
        templates
            One template for each column of the copy's scores.

        Returns
        -------
        The copy. The original keeps its own templates.
        """
        raise NotImplementedError


def joined(parts: Sequence[Template]) -> Template:
    """Combine the templates of several scorers for one person.

    Parameters
    ----------
    parts
        One template from each scorer.

    Returns
    -------
    One template, in which each key is prefixed with the index of its part.
    """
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
    """Extract one part from the result of ``joined``.

    Parameters
    ----------
    template
        A combined template.
    index
        The position of the part.

    Returns
    -------
    The part, with its original keys.
    """
    prefix = f"{index}."
    return {k.removeprefix(prefix): v for k, v in template.items() if k.startswith(prefix)}


def replaced(module: M, **parts: Any) -> M:
    """Make a shallow copy of a module with some attributes replaced.

    Parameters
    ----------
    module
        The module to copy. It is not changed.
    **parts
        New values of attributes, buffers or submodules.

    Returns
    -------
    The copy, which shares all other tensors and submodules with ``module``.
    """
    clone = copy(module)
    clone._buffers, clone._modules = dict(module._buffers), dict(module._modules)
    for name, value in parts.items():
        setattr(clone, name, value)
    return clone
