"""Count moves by month with one DuckDB query, and print the number of rows and of moves."""

import sys

import duckdb

QUERY = """
select count(*), sum(moves) from (
    select count(*) as moves from (
        select lag(place) over (partition by "user" order by time, file_row_number) as origin,
               place, date_trunc('month', time) as month
        from read_parquet(?, file_row_number = true))
    where origin <> place group by origin, place, month)
"""
print(*duckdb.execute(QUERY, [sys.argv[1]]).fetchone())
