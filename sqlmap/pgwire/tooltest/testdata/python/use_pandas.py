from datetime import date, time

import pandas as pd
import sqlalchemy as sa

from steps import URL, expect, migrate, run, use

engine = sa.create_engine(URL)
frame = pd.DataFrame({
    "Ship name": ["Petrel", "it's 5% ", None],
    "crew": pd.array([4, None, 2**40], dtype="Int64"),
    "small": pd.array([1, 2, 3], dtype="int16"),
    "draught": [1.5, float("nan"), float("inf")],
    "single": pd.array([0.5, 1, 2], dtype="float32"),
    "afloat": [True, False, True],
    "built": pd.to_datetime(["1999-01-02 03:04:05.678", None, "2020-02-29"]),
    "seen": pd.to_datetime(["2025-03-01 10:00", "2025-07-01 10:00", None]).tz_localize("Europe/Oslo"),
    "day": [date(2025, 1, 1), None, date(1900, 1, 1)],
    "tide": [time(1, 2, 3), None, time(23, 59, 59, 5)],
})


def rows(table):
    return table.astype(object).where(table.notna(), None).values.tolist()


@migrate
def write():
    frame.head(1).to_sql("ships", engine)
    frame.head(2).to_sql("ships", engine, if_exists="replace")
    frame.tail(1).to_sql("ships", engine, if_exists="append", method="multi")


@migrate
@use
def read():
    table = pd.read_sql_table("ships", engine, index_col="index").sort_index()
    expect(list(table.columns), list(frame.columns))
    expect(rows(table.drop(columns="day")), rows(frame.drop(columns="day")))
    expect(rows(pd.read_sql('SELECT * FROM ships ORDER BY "index"', engine, index_col="index")), rows(frame))
    expect(rows(pd.read_sql("SELECT small FROM ships WHERE crew IN %(crews)s", engine, params={"crews": (4, 5)})), [[1]])


@use
def read_adabas_file():
    staff, income = pd.read_sql_table("staff", engine), pd.read_sql("staff_income", engine)
    expect((len(staff), str(staff.birth.dtype), str(income.salary.dtype)), (1000, "datetime64[ns]", "float64"))
    totals = pd.read_sql("SELECT dept, SUM(salary) FROM staff JOIN staff_income USING (isn) GROUP BY dept ORDER BY dept", engine)
    expect(rows(totals.round(2)), rows(staff.merge(income, on="isn").groupby("dept").salary.sum().round(2).reset_index()))
    with engine.connect().execution_options(stream_results=True) as connection:
        expect([len(chunk) for chunk in pd.read_sql("SELECT * FROM staff", connection, chunksize=400)], [400, 400, 200])


@use
def write_without_a_mode():
    pd.DataFrame({"isn": 1, "lang_seqno": [1, 2], "lang": ["FIN", "SWE"]}).to_sql("staff_lang", engine, if_exists="append", index=False)
    expect(rows(pd.read_sql("SELECT lang FROM staff_lang WHERE isn = 1 ORDER BY lang_seqno", engine)), [["FIN"], ["SWE"]])
    notebook = frame.drop(columns="tide")  # a TIME keeps fractions only if it is made in mode POSTGRES
    for _ in range(2):
        notebook.to_sql("notebook", engine, if_exists="replace")
    expect(rows(pd.read_sql('SELECT * FROM notebook ORDER BY "index"', engine, index_col="index")), rows(notebook))


run()
