"""Every tuned number of the default's schedule, with its unit and its reason.

A *share* is a fraction of the horizon unless it says otherwise. A move or a sub-solver that other methods use too
keeps its own numbers at the top of its file.
"""

# The run as a whole

# Seconds. The horizon is the time limit, but at most this, so that a run with no limit still has shares to give out.
LONGEST_HORIZON = 600.0
# Seconds in which HiGHS may close a small model before anything heavier is loaded. Numba alone takes longer to load.
HEAD_START = 0.25
# Variables and nonzeros up to which HiGHS first gets so many seconds alone. It closes most such models within them.
TINY_NUMBERS, TINY_SECONDS = 1000, 0.05
# Seconds that HiGHS gets before a new installation compiles its kernels, which an easy model never needs.
BEFORE_COMPILING = 0.5

# HiGHS's tree on the whole model, which shares one lane with the searches

# Share for which the tree has its lane to itself and gets no solutions, so that it closes an easy model when plain
# HiGHS would. It needs a second lane to search meanwhile.
TRIAL_SHARE = 0.2
# Factors on the trial, each after the relative gap below which it holds: the nearer the proof, the longer the trial.
TRIAL_FACTORS = ((0.005, 1.5), (0.1, 1.0))
# The factor for any larger gap. HiGHS's root cuts can close most of any gap, so even this trial is worth its time.
WIDE_GAP_TRIAL_FACTOR = 0.7
# Seconds of one turn during the trial: short, so that the trial ends soon after the gap says it should.
TRIAL_TURN = 0.3
# A later turn: a share, and at least so many seconds, since HiGHS can take most of a second to report a bound.
TURN_SHARE, SHORTEST_TURN = 1 / 20, 0.5
# Of the tree's time so far, the least that its bound is watched for. An older tree's bound moves in rarer steps.
WATCH_SHARE = 1 / 3
# Of the time left, within which the bound must be on course to close the gap. Bounds slow down as a tree grows.
CLOSING_SHARE = 0.3
# Likewise beside a lane that searches, where a wrong guess costs the search only half of its time.
SPARE_CLOSING_SHARE = 0.7
# Of an only lane's time, for the tree while there is no solution; and the seconds that heuristics get ahead of it.
UNSOLVED_SHARE, UNSOLVED_LEAD = 0.5, 1.0
# Of the lane's time, the least for the tree, which keeps the bound moving; and the most of an only lane.
LEAST_SHARE, MOST_SHARE = 0.03, 0.95
# The least through its root, beside a lane that searches. The root brings the best bound, and often a better solution.
LEAST_ROOT_SHARE = 0.2
# The relative gap above which it keeps its lane through a slow root: moves without an LP may then be far off.
FAR_OFF_GAP = 0.4
# Of the lane's time, times the share of the run since the last improvement: a dry search gives its lane to the proof.
DRY_SHARE = 1.3
# The relative gap at which that share is halved, since a proof is then far away.
HALVING_GAP = 0.05
# Likewise, whatever the gap, through that root, and once sub-MIPs as large as the model only repeat the tree's work.
OUTGROWN_DRY_SHARE = 0.7
# Of a repeatable run's time, for its restarted tree: as a rule, and once sub-MIPs are as large as the model.
REPEATABLE_SHARE, REPEATABLE_OUTGROWN_SHARE = 0.1, 0.5

# Presolve

# Share for the light pass. It nearly always ends well within this, and what it has done by then is kept.
LIGHT_PRESOLVE_SHARE = 0.15
# Share for the deep pass; and how many times as long as the light one it takes, so that it is begun only if it may end.
DEEP_PRESOLVE_SHARE, DEEP_PRESOLVE_FACTOR = 0.025, 2.0
# Of the columns, the rows and the nonzeros. With more of each left, the user's own model is searched.
MOST_LEFT_BY_PRESOLVE = 0.98
# Nonzeros from which presolve may take a second; and the lanes up to which no other is free to search meanwhile.
SLOW_PRESOLVE_NONZEROS, FEW_LANES = 150_000, 2
# Share after which a quick look for a solution, ahead of presolve or a slow LP, begins no further pass.
QUICK_LOOK_SHARE = 0.015
# Of the time so far, for carrying up solutions that only fill the pool; and for failures to carry the incumbent down.
POOLING_SHARE, LOWERING_SHARE = 0.02, 0.05
# Of the incumbent's cost, that it may lose on the way down. HiGHS's solutions gain about this from its tolerances.
CARRYING_LOSS = 1e-6

# The root LP and the dive from it

# Seconds for a first try, whatever the tree is doing. Most small LPs end within it, and are not worth waiting for.
QUICK_LP_SECONDS = 0.25
# Share for the root LP. Without it, half of the neighbourhoods do not apply.
ROOT_SHARE = 0.25
# Share for it while the tree is still in presolve, and so has not shown how long it takes.
BLIND_ROOT_SHARE = 0.06
# Share of the tree's time in its own root LP, after which the search makes do with an estimate; and the share for that.
SLOW_ROOT_SHARE, LONG_ESTIMATE_SHARE = 0.15, 0.06
# Nonzeros and columns for each row from which the simplex method is not tried: an estimate guides as well, far sooner.
VERY_WIDE_NONZEROS, VERY_WIDE_RATIO = 300_000, 10
# Nonzeros from which the first estimate may stand in for a wide model's root LP.
ESTIMATE_NONZEROS = 40_000
# The relative gap between that estimate's value and its bound, above which the LP itself is wanted.
ESTIMATE_TOLERANCE = 0.03
# Seconds for the first dive: a base, plus the root LP's time up to a cap that grows by a share of that time.
DIVE_SECONDS, DIVE_CAP, DIVE_CAP_GROWTH = 0.15, 0.5, 0.1
# Columns of least reduced cost that the first dive frees: at least so many, and so many for each row.
DIVE_COLUMNS, DIVE_COLUMNS_PER_ROW = 2000, 2

# First heuristics, whose own claims are in their table

# The claim of each of the user's heuristics, which know more about the model than ours do.
USER_CLAIM = 1.0
# Claims that go to those which come nearer to a solution; and the share of its distance that earns them all.
FIRST_STAKE, USUAL_PROGRESS = 6.0, 0.5
# A unit of time is a second, plus one for so many nonzeros.
NONZEROS_PER_SECOND = 300_000
# Units that say little about a heuristic. Its progress then fades at the pace at which bursts of it come.
FIRST_PATIENCE = 0.4
# For a heuristic that starts afresh, the unit grows by this factor from round to round.
ROUND_GROWTH = 1.3
# Rounds after which nothing grows further, which keeps the numbers finite in a run with no limit.
LAST_GROWING_ROUND = 20

# The moves

# Seconds for one move of each family at first: about what its solver needs to close a sub-MIP that is worth solving.
COMPILED_SECONDS, TABU_SECONDS, LEARNING_SECONDS, USER_SECONDS = 0.03, 0.1, 0.1, 0.2
# Seconds for the learning search on one sub-MIP: like the compiled tree's, since both pay by many quick moves.
LEARNING_SUB_MIP_SECONDS = 0.04
# Seconds for one of Wedelin's searches: some hundreds of sweeps.
WEDELIN_SECONDS = 0.15
# The compiled moves' claim to time when they gain nothing, beside 1 for all that gains. They end most stalls.
COMPILED_FLOOR = 0.5
# Likewise for the learning search, whose gains are rare and large, and come where the compiled moves have stalled.
LEARNING_FLOOR = 0.15
# Of a tabu move's time, that its count of slices is meant to fill; the rest allows for slices that run slowly.
TABU_SLICE_SHARE = 0.5

# Restarts

# Seconds without a gain, and seconds left, that a restart needs. In a short run, the usual moves earn as much.
LEAST_DRY_SECONDS = 4.0
# A search is dry once it has gained nothing for this many times as long as its gains took.
DRY_DESCENTS = 0.75
# Seconds that a restart may go without a gain at least: enough for each family to have a few turns.
LEAST_RESTART_PATIENCE = 1.5
# Of its distance from the incumbent, that such a gain must close. Smaller steps would not arrive in time.
LEAST_RESTART_GAIN = 0.05
# Of a restart's seconds, that the incumbent's own moves get before the next.
RESTART_REST = 0.5
# Of the restarts, that set out from the LP. The rest repeat the descent from the first solution, and end further apart.
LP_RESTART_CHANCE = 0.7
# Seconds for HiGHS to mix a restart's solution with the incumbent. They differ in more than a usual move frees.
MIXING_SECONDS = 0.6

# Recognised structures

# Of the time limit, for looking at the matrix; and the most seconds that each nonzero costs.
RECOGNITION_SHARE, RECOGNITION_SECONDS_PER_NONZERO = 0.02, 1.5e-7
# Claims: the general search's; a match's that is exact or on trial; any other match's; and what their gains share.
GENERAL_CLAIM, MATCH_CLAIM, TRIED_MATCH_CLAIM, SEARCH_STAKE = 0.5, 2.5, 0.05, 1.0
# Claims of a general match after its trial: for a loose trial's time while nobody has a solution, and while behind.
UNSOLVED_MATCH_CLAIM, BEHIND_MATCH_CLAIM = 0.25, 0.015
# Share after which such a match, if it has no solution yet, has no more claim than the general search.
FIRST_PLAN_SHARE = 0.03
# Share that a match and the general search must have had together before its lead counts. The general search starts
# slowly, so after a short trial any match is ahead.
GENERAL_TRIAL_SHARE = 0.2
# What others gain after a general match counts this many times against its own gains, which came first and so cheaply.
RIVAL_WEIGHT = 2.0
LARGEST_GAIN = 10.0  # relative, for a cost that comes to 0
# Share that presolve and the root LP are expected to take, which the general search must first earn beside a match.
GENERAL_OPENING_SHARE = 0.1
# Seconds of a match's search that count as one iteration, as a usual move does; and the least for any of its steps.
ITERATION_SECONDS, SHORTEST_STEP = 0.05, 0.001
# Share for a match's trial: as a rule, and while the prices of its side rows are still moving.
LOOSE_MATCH_SHARE, PRICED_MATCH_SHARE = 0.1, 0.5
MOST_PRICED_ROWS = 5  # with more side rows, the prices seldom settle on a solution that keeps them all
PRICED_ROUND_SHARE, LEAST_PRICED_SECONDS = 0.03, 0.1  # under one set of prices; a price settles in about ten rounds
PRICED_OFFERS = 4  # of a round's best solutions, since the very best often breaks a side row
# Seconds to complete its solution to one of the model, and then to repair it. Both are small changes, or they fail.
COMPLETION_SECONDS, REPAIR_SECONDS = 0.5, 1.0
REPAIR_CLAIM = 0.5  # for that, beside 1 for the search, whose next plan may soon be better
