"""Count a funnel with ClickHouse's `windowFunnel`, and print the users at each step."""

import sys

import chdb

QUERY = """
select countIf(step >= 1), countIf(step >= 2), countIf(step >= 3), countIf(step >= 4) from (
    select windowFunnel(604800)(toDateTime(time), page = 'view', page = 'cart',
                                page = 'checkout', page = 'buy') as step
    from file({path:String}, Parquet) group by user)
"""
print(chdb.query(QUERY, "TSV", params={"path": sys.argv[1]}))
