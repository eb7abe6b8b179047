from fpmsp_core import FileError, FpmspError, VerificationError
from fpmsp_core.model.errors import needs_extra
from tests.support import refused


def test_all_errors_are_value_errors():
    assert issubclass(FpmspError, ValueError)
    assert issubclass(FileError, FpmspError)
    assert issubclass(VerificationError, FpmspError)


def test_a_missing_extra_says_how_to_install_it():
    message = (
        "this needs paints, from the extra 'art': run `pip install paints`, "
        'or `pip install ".[art]"` in the project\'s folder'
    )
    with refused(message, ImportError), needs_extra("art", "paints"):
        raise ModuleNotFoundError


def test_an_extra_that_is_badly_set_up_says_why():
    message = "paints does not load with its settings here: no such colour"
    with refused(message), needs_extra("art", "paints"):
        raise ValueError("no such colour")
