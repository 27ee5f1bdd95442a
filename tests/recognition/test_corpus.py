"""Guards on the figures in docs/benchmarks.md, a little below them."""

import pytest

import glyphmap
from benchmarks import accuracy, corpus, methods
from benchmarks.corpus import percent_correct


def test_the_starter_reads_strangers(corpus_folder):
    figures = dict(accuracy.strangers(corpus_folder))
    for name, least in {
        "upper": 91.4,
        "digits": 95,
        "lower": 82.8,
        "signs": 72,
        "mouse-lower": 95,
    }.items():
        assert figures[name] >= least, name


def test_guide_lines_help_those_who_keep_to_them_and_cost_the_others_nothing(corpus_folder):
    figures = dict(accuracy.guided(corpus_folder))
    assert figures["written to the guide lines"] >= 82
    assert figures["filling the pad"] >= figures["62 characters with no set chosen"] - 0.05


def test_swapped_labels_are_found_with_few_false_alarms(corpus_folder):
    figures = dict(accuracy.mislabelled(corpus_folder))
    assert figures["a writer's every character: swapped labels found"] >= 96
    assert figures["a writer's every character: other samples flagged"] <= 2
    assert figures["three of each capital: swapped labels found"] >= 92


def test_confidence_and_doubt_mean_something(corpus_folder):
    figures = dict(accuracy.confidence(corpus_folder))
    assert figures["calibration error"] < 0.05
    assert figures["unsure of capitals"] <= 12
    assert figures["unsure of Balinese"] >= 75


def test_one_sample_of_each_symbol_is_enough(corpus_folder):
    scores = [percent_correct(glyphmap.train(a), b) for a, b in corpus.symbols(corpus_folder, 1)]
    assert sum(scores) / len(scores) >= 87


def test_teaching_three_letters_costs_the_others_under_a_point(corpus_folder):
    first_of_each, _ = next(corpus.own_hand(corpus_folder, 1))
    assert accuracy.cost_to_others(corpus_folder, first_of_each[:3]) < 1


def test_classic_reads_25_of_its_26_letters_back_for_every_seed(corpus_folder):
    letters = glyphmap.load_samples(corpus_folder / "classic" / "letters.dat")
    scores = [percent_correct(glyphmap.train(letters, seed=seed), letters) for seed in range(20)]
    assert scores == [pytest.approx(100 * 25 / 26)] * 20


def test_classic_lands_near_the_original_program(corpus_folder):
    model = glyphmap.train(glyphmap.load_samples(corpus_folder / "classic" / "letters.dat"))
    assert percent_correct(model, corpus.load(corpus_folder, "upper-test")) == pytest.approx(
        41.5, abs=4
    )
    for count, original in ((1, 55.1), (3, 69.3)):
        assert methods.own_hand_score(corpus_folder, count, method="classic") == pytest.approx(
            original, abs=4
        )
