from pathlib import Path

from orbitlife._report.accuracy import published


def test_the_readme_the_docs_and_the_page_quote_one_result():
    for path, text in published(Path(__file__).parents[2]).items():
        assert path.read_text("utf-8") == text, "run `make accuracy`"
        assert "<!-- accuracy:" in text or "\ntransfer," in text
