"""Every example in the README and the docs runs, and so does every script, in a quick form.

A page's blocks run in order, in one folder. A block whose fence names a file is saved under it.
"""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import vrpopt.studies
from vrpopt.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("*/README.md")]
PAGES = [page for page in PAGES if not page.parent.name.startswith(".")]
BLOCK = re.compile(r"^```(\w+) *(\S*)\n(.*?)^```", re.S | re.M)

# One small instance of each set, and a moment for it.
QUICK = ["--time-limit", "0.3", "--only", "E-n22|C104$|0102|0103 |01$|cvrp17$|1701|eil22|^60 "]
QUICKER = {
    "scaling.py": ["--sizes", "100", "--iterations", "20", "--files", "X-n101-k25", "--only", ""],
    "deadlines.py": ["--only", "^ga cvrp"],
    "generated.py": ["--only", "^cvrp.*201"],
    "peers.py": ["--seeds", "1"],
    "loading.py": ["--only", "0102|cvrp25$"],
}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def commands(text, program):
    lines = (shlex.split(line, comments=True) for line in text.replace("\\\n", " ").splitlines())
    return [words[1:] for words in lines if words[:1] == [program]]


def benchmark_commands():
    texts = [text for page in PAGES for language, _, text in blocks(page) if language == "sh"]
    found = [words for text in texts for words in commands(text, "python")]
    return [words for words in found if words[0].startswith("benchmarks/")]


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    """A user's folder, in which a study has only one instance, one seed and a moment a run."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    (tmp_path / "docs/images").mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    in_full = vrpopt.studies.Study.run

    def shrunken(study, *arguments, **options):
        brief = study.adjust(only=[study.instances[0].name], seeds=1, time_limit=0.3)
        return in_full(brief, *arguments, **options)

    monkeypatch.setattr(vrpopt.studies.Study, "run", shrunken)


@pytest.mark.slow
@each_page
@pytest.mark.usefixtures("workplace")
def test_the_examples_run(page, request):
    names = {"__name__": "manual"}
    for language, file, text in blocks(page):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, names)
        for words in commands(text, "vrpopt") if language == "sh" else ():
            if any("FOLDER" in word for word in words):
                folder = str(request.getfixturevalue("benchmarks"))
                words = [word.replace("FOLDER", folder) for word in words]
            if "--time-limit" in words:  # the last one counts
                words += ["--time-limit", "1"]
            with pytest.raises(SystemExit) as stop:
                main(words)
            assert stop.value.code == 0, words


@each_page
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@pytest.mark.parametrize("script", sorted(ROOT.glob("models/*.py")), ids=lambda path: path.name)
def test_each_model_script_proves_an_optimum(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert "optimal" in capsys.readouterr().out


def test_the_manual_gives_a_command_for_each_benchmark_script():
    scripts = [path for path in ROOT.glob("benchmarks/*.py") if "__main__" in path.read_text()]
    assert {f"benchmarks/{path.name}" for path in scripts} == {w[0] for w in benchmark_commands()}


@pytest.mark.slow
@pytest.mark.parametrize("words", benchmark_commands(), ids=" ".join)
def test_each_benchmark_command_prints_a_table(words, benchmarks):
    blanks = {"FOLDER": str(benchmarks), "SET": "3l", "METHOD": "auto"}
    # The peers' script is not ours to ship.
    words = [blanks.get(word, word) for word in words if word not in ("--peer", "PEER_SCRIPT")]
    quick = [*QUICK, *QUICKER.get(Path(words[0]).name, ())]
    done = subprocess.run(
        [sys.executable, *words, *quick], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("\n| ") >= 2, done.stdout


@pytest.mark.parametrize("module", ["", ".models", ".plots", ".adapters", ".studies", ".papers"])
def test_the_manual_has_every_public_name(module):
    words = set(re.findall(r"\w+", " ".join(page.read_text("utf-8") for page in PAGES)))
    assert set(import_module(f"vrpopt{module}").__all__) <= words
