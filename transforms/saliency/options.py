"""The options of the `saliency` transform."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    TypeAdapter,
    WithJsonSchema,
    field_validator,
    model_validator,
)

from wakeline.grammar.options import Duration, Name, Names, Options
from wakeline.grammar.source import Source


class Watch(Options):
    """A watch list. A bare list is `values`."""

    short_form = "values"

    column: Name | None = None
    """The column to look up. By default, the seller."""
    values: Names = ()
    """The watched values."""
    data: Source | None = None
    """A table of more of them, in its column of the same name or else in its first."""

    @model_validator(mode="after")
    def _has_values(self) -> Self:
        if not self.values and not self.data:
            raise ValueError("a watch list needs `values` or `data`.")
        return self


def _watch_lists(value: Any) -> Any:
    several = isinstance(value, list | tuple) and all(isinstance(v, dict | Watch) for v in value)
    return value if several else [value]


def _flag_or_duration(value: Any) -> Any:
    if str(value).lower() in ("true", "false", "yes", "no"):
        return str(value).lower() in ("true", "yes")
    try:
        return TypeAdapter(Duration).validate_python(value)
    except ValueError:
        raise ValueError(f"'{value}' is neither true, false nor a duration such as 1h.") from None


_VALUES = {"type": ["array", "object", "string", "number"]}


class SaliencyOptions(Options):
    label: Name | None = None
    """The column that says which rows are salient. Empty means unlabelled."""
    labels: Source | None = None
    """A file of labels: the `id` columns and `label`. It overrides the column, need not exist
    yet, and is where `wakeline label` writes."""
    id: Names = ()
    """The column, or columns, that identify a row in `labels`. By default, one named `id`."""
    positive: Names = ()
    """The labels that mean salient, in place of true, yes and 1."""
    negative: Names = ()
    """The labels that mean not salient. With `positive`, any other label counts as none."""
    features: Names | None = Field(None, max_length=200)
    """Columns to learn from. By default, the amount, the quantity and the category."""
    watch: Annotated[tuple[Watch, ...], BeforeValidator(_watch_lists), WithJsonSchema(_VALUES)] = ()
    """Watched sellers as a list; or one or more of `{column, values, data}`. Each is a feature."""
    words: Names = Field((), max_length=2000)
    """Sensitive words and phrases to look for in the text, whole and in any case."""
    frequency: Duration | None = None
    """Learn from how many transactions the seller had in the same interval of this length."""
    pair_frequency: Annotated[
        bool | Duration,
        BeforeValidator(_flag_or_duration),
        WithJsonSchema({"type": ["boolean", "string"]}),
    ] = False
    """Learn from how many transactions the seller and the buyer had together: `true` for the
    whole log, or the length of an interval."""
    column: Name | None = None
    """A column of numbers to use as the saliency until there are labels to learn from. By
    default, the signs give one."""
    peers: Name | None = None
    """The column whose rows are alike in price and size, such as a product. By default, the
    category."""
    limit: float | None = Field(None, gt=0)
    """An amount that needs approval. Purchases on one day that each stay just under it are a
    sign."""
    signs: bool = False
    """With labels, learn from the signs too, and start from their saliency."""
    learner: Literal["tree", "boosting"] = "tree"
    """C4.5, whose rules can be read, or gradient boosting, which ranks better on many labels."""
    sample: int = Field(300, ge=1, le=100_000)
    """How many rows the table `to_label` offers."""
    min_leaf: int = Field(2, ge=1)
    """A test needs two branches with at least this many labelled rows."""
    folds: int = Field(5, ge=2, le=20)
    """The folds of the cross-validation, which keeps each seller in one."""

    @field_validator("words")
    @classmethod
    def _no_blank_word(cls, words: tuple[str, ...]) -> tuple[str, ...]:
        if not all(word.strip() for word in words):
            raise ValueError("an empty word would match every row. Remove it.")
        return words

    @model_validator(mode="after")
    def _both_classes(self) -> Self:
        if bool(self.positive) != bool(self.negative):
            raise ValueError("state both `positive` and `negative`, or neither.")
        folded = [{v.strip().lower() for v in side} for side in (self.positive, self.negative)]
        if both := sorted(folded[0] & folded[1]):
            raise ValueError(f"'{both[0]}' is both `positive` and `negative`. Keep it in one.")
        return self
