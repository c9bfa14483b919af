"""How much input the front end takes. Each limit is far above what real code needs."""

INCLUDE_DEPTH = 200
INCLUDES_PER_UNIT = 100_000
LINES_PER_FILE = 1_000_000
TOKENS_PER_UNIT = 4_000_000
"""Counts those that are read and those that macros make."""
TOKENS_PER_MACRO_CALL = 1_000_000
"""Counts every token that is substituted, also those that are expanded further."""
CHARACTERS_PER_TOKEN = 32
"""A token or a directive counts once more for every so many characters."""
MACRO_ARGUMENT_DEPTH = 200
PRAGMA_DEPTH = 256
TOKEN_CHARACTERS = 1 << 20
"""The longest token that `#` or `##` may make."""
BRACKET_DEPTH = 256
"""Also bounds the pointers, arrays and functions in one declarator."""
NESTING = 2_000
"""The depth of one expression or statement, where `a + b + c` is two deep."""
TYPE_PARTS = 10_000
"""The size of a type with its typedefs written out. A struct is one part."""
LOWERING_STEPS = 100_000
LOWERING_STEPS_PER_TOKEN = 16
"""What gives a type or a length is lowered twice, so nesting it doubles the work each time."""
INITIALISED_SCALARS = 1_000_000
PROBLEMS = 500
PYTHON_RECURSION = 30_000
