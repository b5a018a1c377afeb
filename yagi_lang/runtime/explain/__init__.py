"""Why a run or a search did not succeed. It is found by running again, so that success pays nothing."""
