import pytest

from dashboard.cli import main
from tests.roads import SAVED

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("name", "decision"),
    [
        ("study-1", "Take the route A → B → D"),
        ("workspace-1", "Take the route A → Ç → D"),
        ("workspace-1-held-out", "Take the route A → Ç → D"),
        ("workspace-1-example", "Choose 8 of 24"),
        ("workspace-2", "Choose 2 of 4: c, d"),
    ],
)
def test_every_saved_version_gives_a_report(name, decision, tmp_path):
    assert main(["report", str(SAVED / f"{name}.json"), "--out", str(tmp_path / "report.html")]) == 0
    assert decision in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "out", "cause"),
    [
        ("missing.json", "report.html", "missing.json"),
        ("cut.json", "report.html", "not valid JSON"),
        ("work.json", "work.json", "would overwrite"),
        ("work.json", "nowhere/report.html", "can't be written"),
    ],
)
def test_a_mistake_is_one_message_and_harms_no_file(tmp_path, capsys, name, out, cause):
    saved = (SAVED / "workspace-1.json").read_bytes()
    (tmp_path / "work.json").write_bytes(saved)
    (tmp_path / "cut.json").write_bytes(saved[:300])
    assert main(["report", str(tmp_path / name), "--out", str(tmp_path / out)]) == 2
    assert cause in capsys.readouterr().err
    assert (tmp_path / "work.json").read_bytes() == saved
    assert not list(tmp_path.rglob("*.html"))
