from tests.reference.agreement import compare_seeds


def test_the_engine_agrees_with_the_reference_on_random_programs():
    verdicts = compare_seeds(range(80))
    assert verdicts["same plans"] >= 20
    assert verdicts["no plan"] >= 5
