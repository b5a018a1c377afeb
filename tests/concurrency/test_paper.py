from tests.reference.congolog_programs import compare_seeds


def test_plans_and_runs_agree_with_the_papers_trans_and_final_on_random_programs():
    verdicts = compare_seeds(range(60))
    assert min(verdicts[kind] for kind in ("same plans", "no plan", "run: success", "run: failure", "goes on")) >= 10
