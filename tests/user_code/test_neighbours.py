import pytest

from seemax.user_code.neighbours import imported_files


@pytest.mark.parametrize("library", ["lib", "methods/lib"])
def test_a_folder_on_sys_path_is_found_beside_the_file_and_in_the_working_folder(
    tmp_path, monkeypatch, library
):
    monkeypatch.chdir(tmp_path)
    for folder in ("methods", library):
        (tmp_path / folder).mkdir()
    method, helper = tmp_path / "methods/mine.py", tmp_path / library / "my_helper.py"
    method.write_text("import sys\nsys.path.append('lib')\nimport my_helper\n")
    helper.write_text("WATTS = 1\n")
    assert imported_files(method) == {helper}
