import matplotlib
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from fpmsp_core import TFN, genetic, lpt, plot
from tests.support import TABLE_6, from_numbers, random_instance

matplotlib.use("agg")


@pytest.fixture
def ax():
    return Figure((10, 4)).add_subplot()


def test_the_gantt_chart_shows_jobs_spreads_and_the_deadline(paper, ax):
    assert plot.gantt(from_numbers(paper, TABLE_6[0]), ax, deadline=30) is ax
    assert sorted(text.get_text() for text in ax.texts) == [job.name for job in paper.jobs]
    spreads = ax.containers[0].lines[2][0].get_segments()
    assert [ends[:, 0].tolist() for ends in spreads[:2]] == [[21, 30], [16, 37]]
    assert list(ax.lines[-1].get_xdata()) == [30, 30]


def test_a_large_plan_is_summarised(ax):
    plot.gantt(lpt(random_instance(0, 20_000, 70)), ax)
    assert len(ax.get_yticklabels()) == 60
    assert "60 of 70 machines" in ax.get_xlabel()
    assert max(len(lane.get_paths()) for lane in ax.collections) <= 120


def test_tfns_are_triangles_with_plain_labels():
    ax = plot.tfns({"_$a^$": TFN(1, 2, 4)})
    ax.figure.canvas.draw()
    assert ax.lines[0].get_xydata().tolist() == [[1, 0], [2, 1], [4, 0]]
    assert ax.get_legend().get_texts()[0].get_text() == "_$a^$"
    pyplot.close(ax.figure)


def test_the_ga_s_progress(paper, ax):
    run = genetic(paper, iterations=6)
    each, best = plot.ga_progress(run, ax).lines
    assert list(each.get_ydata()) == [float(schedule.objective) for schedule in run.iterations]
    assert best.get_ydata()[-1] == min(each.get_ydata())
