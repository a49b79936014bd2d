"""Coverage-guided fuzzing with atheris. Options after the target are libFuzzer's.

python -m benchmarks.fuzz parser|fix SEED_FOLDER -max_total_time=600
"""

import sys

import atheris

with atheris.instrument_imports(include=["xdm_lsp"]):
    from benchmarks import invariants

if __name__ == "__main__":
    target = {"parser": invariants.parsing, "fix": invariants.checking_and_fixing}[sys.argv.pop(1)]
    atheris.Setup(sys.argv, lambda data: target(data.decode("utf-8", "replace")))
    atheris.Fuzz()
