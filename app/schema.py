"""The JSON Schema of a spec, with every installed transform and mark."""

from __future__ import annotations

import json

from wakeline.compilers import MARKS
from wakeline.grammar.schema import json_schema
from wakeline.transforms import TRANSFORMS


def schema_text() -> str:
    return json.dumps(json_schema(TRANSFORMS, MARKS), indent=1, ensure_ascii=False) + "\n"
