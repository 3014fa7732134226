from pathlib import Path

from pypdf import PdfReader

from ledger.schemes import installed


def test_the_demo_ends_with_pdfs_of_every_scheme(cli, tmp_path):
    result = cli("demo", "--folder", tmp_path / "demo")
    papers = [Path(line.strip()) for line in result.out.rpartition("beside it:")[2].splitlines() if line]
    assert result.status == 0
    assert {paper.stem.partition("-")[0].lower() for paper in papers} == {scheme.name for scheme in installed()}
    assert all(paper.stem in PdfReader(paper).pages[0].extract_text() for paper in papers)
