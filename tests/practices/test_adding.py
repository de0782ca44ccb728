import re

import pytest
from studies import ROOT

from headland.practices import catalogue


def test_the_manuals_new_practice_works_as_one_module_and_its_test(
    watershed, tmp_path, monkeypatch
):
    page = (ROOT / "docs/adding-a-practice.md").read_text("utf-8")
    module, test = re.findall(r"```python\n(.*?)```", page, re.S)
    with pytest.raises(ValueError, match="no practice 'fertilizer_injection'"):
        watershed.run(fertilizer_injection=True)
    (tmp_path / "fertilizer_injection.py").write_text(module)
    monkeypatch.setattr(catalogue, "__path__", [*catalogue.__path__, str(tmp_path)])
    defined = {}
    exec(test, defined)
    defined["test_injection_cuts_phosphorus"](watershed)
