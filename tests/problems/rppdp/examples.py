"""An instance to check by hand: s=0, clusters {1, 2} and {3, 4} in series, t=5, hubs 6 and 7.

The direct arcs between the clusters cost 20 or 30. Hub 6 (opening 3) takes plan 1 -> 3 for
2 + 2, and hub 7 (opening 5) takes 2 -> 4 for 2 + 2. With 1 from s and 1 to t: 9 and 11.
"""

DIAMOND = """\
NAME : diamond
TYPE : RPPDP
DIMENSION : 8
CLUSTERS_NUMBER : 4
HUBS_NUMBER : 2
PLANS_NUMBER : 2
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
0 1 1 9 9 -1 4 4
-1 0 9 20 30 9 2 8
-1 9 0 -1 20 9 8 2
-1 -1 -1 0 9 1 4 4
-1 -1 -1 9 0 1 4 4
-1 -1 -1 -1 -1 0 -1 -1
-1 4 4 2 8 4 0 1
-1 4 4 8 2 4 1 0
CLUSTERS_SETS_SECTION
0 0 -1
1 1 2 -1
2 3 4 -1
3 5 -1
CLUSTERS_SETS_ORDERING
0 1 -1
1 2 -1
2 3 -1
HUBS_SECTION
6 3 1 -1
7 5 2 -1
START_GROUP_SECTION
0
DEST_GROUP_SECTION
3
EOF
"""


def family(*plans):
    return {"plans": [{"routes": list(routes)} for routes in plans]}


FIRST, SECOND = [[0, 1], [1, 6, 3], [3, 5]], [[0, 2], [2, 7, 4], [4, 5]]
BEST = family(FIRST, SECOND)
DIRECT = family([[0, 1], [1, 3], [3, 5]], [[0, 2], [2, 4], [4, 5]])
