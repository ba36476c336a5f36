"""The steps of a table's recipe, in the order in which they run."""

from ....fields import Spec
from ....options import as_text
from ....tables.conditions import name_list, recipe_texts
from ...editable import RecipeStep


def recipe_steps(spec: Spec) -> list[RecipeStep]:
    def each(key: str) -> list[RecipeStep]:
        return [RecipeStep(key, k, text) for k, text in enumerate(recipe_texts(spec, key))]

    def one(key: str) -> list[RecipeStep]:
        text = ",".join(name_list(spec, key)) if key != "matrix" else as_text(spec.get(key))
        return [RecipeStep(key, None, text)] if text else []

    return [
        *each("recode"),
        *each("where"),
        *one("id"),
        *one("time_column"),
        *each("rates"),
        *one("by"),
        *one("matrix"),
    ]
