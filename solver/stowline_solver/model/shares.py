"""How the budget is divided. Each is a share of what is left when its step begins.

A name that ends in `EACH` is taken anew for each of several attempts.
"""

# The search, before finishing. Full containers need little of that; pallets and balance much.
SEARCH, SEARCH_WHEN_CROWDED, SEARCH_BEFORE_REBUILDING = 0.9, 0.98, 0.6

# Choosing containers: the first round, then the ways that a round may try.
FIRST_ROUND, FIRST_AIM, SEQUENCE, ROOMIEST_MIX = 0.004, 0.02, 0.8, 0.7
COVER, GENERATE_COLUMNS, SOLVE_COVER = 0.8, 0.6, 0.6

# Resuming an earlier plan.
WARM_TOP_UP, WARM_NEW_CONTAINERS, WARM_ADD_LOTS = 0.2, 0.3, 0.3

# Choosing the orders that a fixed fleet takes.
ALL_LOTS, LOT_TOP_UP, LOT_NEW_CONTAINERS, TOP_UP_EACH = 0.5, 0.3, 0.9, 0.5

# Keeping each customer's cargo together, and short.
CUSTOMERS_ALONE, MERGE, MERGE_EACH, DOWNSIZE_EACH = 0.5, 0.7, 0.6, 0.5
ADD_SHORT, SHORTEN_EACH = 0.5, 0.4

# Consolidation pallets: in all, then full ones, then those cut to fit a place.
PALLETS, PALLET_COUNT_EACH = 0.8, 0.5
FULL_PALLETS, PACK_PALLETS, PLACE_FULL_PALLETS = 0.2, 0.7, 0.6
LOWER_PALLET, LOWER_PALLET_EACH = 0.5, 0.4
CUT_PALLETS, LARGE_FIRST, FILL_CUT_PALLET = 0.6, 0.3, 0.2

# Lowering and balancing a load, and moving what it must shed.
LOWER_EACH, REBALANCE_EACH = 0.3, 0.4
SHED_EACH, REHOUSE_SHED, FINISH_REHOUSED, REPACK_SHED = 0.3, 0.3, 0.5, 0.3

# Within strategies.
LAYERS, WALLS_FOUNDERS, WEIGHTED_KNAPSACK = 0.5, 0.1, 0.1
SCORED_SEQUENCE, SCORED_FIRST_BATCH, SCORED_LAST_BATCH, SCORED_POLISH = 0.7, 0.15, 0.1, 0.3
